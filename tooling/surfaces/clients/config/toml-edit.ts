// Edits one table of a TOML file as text, so that the rest stays as it is. Parsing before and after proves that it did.

import { isDeepStrictEqual } from 'node:util';
import { parse, stringify, TomlError } from 'smol-toml';
import { fieldsOf } from '../../../core/guards.js';
import { withBlock } from '../../../core/note/sections.js';
import { type ConfigFile, isOwnServer, withOwnersChoices } from './config-file.js';

type TomlFile = ConfigFile & { format: 'toml' };

/** The table, and all the rest. */
function read(text: string, [group, name]: TomlFile['table']): { own: unknown; rest: unknown } {
  try {
    const { [group]: tables, ...others } = parse(text, { integersAsBigInt: 'asNeeded' });
    const { [name]: own, ...siblings } = fieldsOf(tables);
    return structuredClone({ own, rest: [others, siblings] });
  } catch (error) {
    throw error instanceof TomlError ? new Error(`line ${error.line} is not valid TOML`) : error;
  }
}

const sectionsOf = (text: string): string[] => text.split(/^(?=[ \t]*\[[^\n,]*\][ \t]*(?:#.*)?$)/m);

/** Matches the header of a table, and with `orBelow` those of its subtables. */
function headerOf(path: string[], orBelow = false): RegExp {
  const names = path.map((name) => `\\s*["']?${name}["']?\\s*`).join('\\.');
  return new RegExp(`^\\s*\\[${names}${orBelow ? '[.\\]]' : '\\]'}`);
}

/** The text around the table and its subtables. Lines of comment inside them are kept, before the rest. */
function cutOut(text: string, table: TomlFile['table']): [before: string, after: string] {
  const header = headerOf(table, true);
  const sections = sectionsOf(text);
  const first = sections.findIndex((section) => header.test(section));
  if (first < 0) return [text, ''];
  const remains = sections
    .slice(first)
    .map((section) => (header.test(section) ? (section.match(/^[ \t]*#.*\n?/gm) ?? []).join('') : section));
  return [sections.slice(0, first).join(''), remains.join('')];
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object') return JSON.stringify(value);
  return `{ ${Object.entries(fieldsOf(value))
    .map(([key, inner]) => `${inline(key)} = ${inline(inner)}`)
    .join(', ')} }`;
}

const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"|'[^']*'|#.*/g;

/** Sets one key of a table. The comments in its old value follow the new one. */
function withKey(text: string, table: string[], key: string, value: unknown): string {
  const sections = sectionsOf(text);
  if (sections.some((section) => headerOf([...table, key]).test(section)))
    return Object.entries(fieldsOf(value)).reduce((edited, pair) => withKey(edited, [...table, key], ...pair), text);
  const at = sections.findIndex((section) => headerOf(table).test(section));
  const lines = sections[at]?.split('\n');
  if (!lines) return text;
  const first = lines.findIndex((line) => new RegExp(`^\\s*["']?${key}["']?\\s*=`).test(line));
  const isClosed = (last: number): boolean => {
    const code = lines
      .slice(first, last + 1)
      .join('\n')
      .replace(STRING_OR_COMMENT, '');
    return code.split(/[[{]/).length === code.split(/[\]}]/).length;
  };
  const count = first < 0 ? 0 : lines.findIndex((_, last) => last >= first && isClosed(last)) - first + 1;
  const comments = (
    lines
      .slice(first, first + count)
      .join('\n')
      .match(STRING_OR_COMMENT) ?? []
  ).filter((piece) => piece.startsWith('#'));
  lines.splice(Math.max(first, 1), count, [`${key} = ${inline(value)}`, ...comments].join(' '));
  return sections.with(at, lines.join('\n')).join('');
}

function checked(before: string, after: string, { table }: TomlFile, own: unknown): string {
  const isRight = (): boolean => isDeepStrictEqual(read(after, table), { own, rest: read(before, table).rest });
  try {
    if (isRight()) return after;
  } catch {
    // Invalid TOML: fall through to the error.
  }
  throw new Error(`${table.join('.')} is not written as a [table] of its own there, so it has to be edited by hand`);
}

export function connectToml(text: string, file: TomlFile): string {
  const { own } = read(text, file.table);
  if (own !== undefined && !isOwnServer(own)) throw new Error('it has another server called cairn');
  const wanted = { ...fieldsOf(own), ...withOwnersChoices(own, file.keys) };
  if (isDeepStrictEqual(own, wanted)) return text;
  const changed = Object.keys(file.keys).filter((key) => !isDeepStrictEqual(fieldsOf(own)[key], wanted[key]));
  const after = own
    ? changed.reduce((edited, key) => withKey(edited, file.table, key, wanted[key]), text)
    : withBlock(text, `${stringify({ [file.table[0]]: { [file.table[1]]: wanted } }).trim()}\n`);
  return checked(text, after, file, wanted);
}

export function disconnectToml(text: string, file: TomlFile): string {
  if (!isOwnServer(read(text, file.table).own)) return text;
  const [before, after] = cutOut(text, file.table);
  return checked(text, after === '' ? before.replace(/\n\n$/, '\n') : before + after, file, undefined);
}
