// Edits one table of a TOML file as text, so that the rest stays as it is. Parsing before and after proves that it did.
import { isDeepStrictEqual } from 'node:util';
import { parse, stringify, TomlError } from 'smol-toml';
import { withBlock } from '../../../core/note/sections.js';
import { type ConfigFile, isOwnServer, withOwnersChoices } from './config-file.js';

type TomlFile = ConfigFile & { format: 'toml' };

/** The table, and all the rest. */
function read(text: string, [group, name]: TomlFile['table']): { own: unknown; rest: unknown } {
  try {
    const { [group]: tables, ...others } = parse(text, { integersAsBigInt: 'asNeeded' });
    const { [name]: own, ...siblings } = Object(tables);
    return structuredClone({ own, rest: [others, siblings] });
  } catch (error) {
    throw error instanceof TomlError ? new Error(`line ${error.line} is not valid TOML`) : error;
  }
}

/** The text around the table and its subtables. Comments inside them are kept, before the rest. */
function cutOut(text: string, [group, name]: TomlFile['table']): [before: string, after: string] {
  const header = new RegExp(`^\\s*\\[\\s*${group}\\s*\\.\\s*["']?${name}["']?\\s*[.\\]]`);
  const sections = text.split(/^(?=[ \t]*\[[^\n,]*\][ \t]*(?:#.*)?$)/m);
  const first = sections.findIndex((section) => header.test(section));
  if (first < 0) return [text, ''];
  const remains = sections
    .slice(first)
    .map((section) => (header.test(section) ? (section.match(/^[ \t]*#.*\n?/gm) ?? []).join('') : section));
  return [sections.slice(0, first).join(''), remains.join('')];
}

function checked(before: string, after: string, { table }: TomlFile, own: unknown): string {
  const isRight = (): boolean => isDeepStrictEqual(read(after, table), { own, rest: read(before, table).rest });
  try {
    if (isRight()) return after;
  } catch {
    // It is said below.
  }
  throw new Error(`${table.join('.')} is not written as a [table] of its own there, so it has to be edited by hand`);
}

export function connectToml(text: string, file: TomlFile): string {
  const { own } = read(text, file.table);
  if (own !== undefined && !isOwnServer(own)) throw new Error('it has another server called cairn');
  const wanted = { ...Object(own), ...withOwnersChoices(own, file.keys) };
  if (isDeepStrictEqual(own, wanted)) return text;
  const [before, after] = cutOut(text, file.table);
  const table = `${stringify({ [file.table[0]]: { [file.table[1]]: wanted } }).trim()}\n`;
  return checked(text, withBlock(before, table) + (after && `\n${after}`), file, wanted);
}

export function disconnectToml(text: string, file: TomlFile): string {
  if (!isOwnServer(read(text, file.table).own)) return text;
  const [before, after] = cutOut(text, file.table);
  return checked(text, after === '' ? before.replace(/\n\n$/, '\n') : before + after, file, undefined);
}
