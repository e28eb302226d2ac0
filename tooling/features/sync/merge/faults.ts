// Two versions that each parse can be merged, line by line, into one that does not.
import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import { parse as parseToml } from 'smol-toml';
import { parseAllDocuments } from 'yaml';
import { fieldsOf } from '../../../core/guards.js';
import { parseNote } from '../../../core/note/parse.js';
import { parseJson } from '../../../core/text/json.js';
import { isNotePath, type VaultPath } from '../../../core/vault/paths.js';

export const JSON_FILE = /\.(?:jsonc?|canvas|excalidraw|ipynb|geojson|webmanifest)$/i;

/** Whether a merge has a fault that neither side had. */
export function isSpoiled(path: VaultPath, merged: Buffer, sides: readonly Buffer[]): boolean {
  const faults = faultsOf(path, merged);
  const known = faults.length > 0 ? sides.flatMap((side) => faultsOf(path, side)) : [];
  return faults.some((fault) => !known.includes(fault));
}

function faultsOf(path: VaultPath, bytes: Buffer): string[] {
  try {
    if (isNotePath(path)) return parseNote(path, bytes).findings.map(({ rule }) => rule);
    const text = bytes.toString().replace(/^\ufeff/, '');
    if (JSON_FILE.test(path)) return [...jsonFaults(text), ...(/\.canvas$/i.test(path) ? canvasFaults(text) : [])];
    if (/\.jsonl$/i.test(path))
      return text.split('\n').filter((line) => line.trim() !== '' && parseJson(line) === undefined);
    if (/\.(?:ya?ml|base)$/i.test(path))
      return parseAllDocuments(text, { logLevel: 'silent' }).flatMap(({ errors }) => errors.map(({ code }) => code));
    if (/\.toml$/i.test(path)) parseToml(text);
    return [];
  } catch {
    return ['unreadable'];
  }
}

function jsonFaults(text: string): string[] {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const doubled = (node: Node | undefined): string[] => {
    const children = node?.children ?? [];
    const keys = node?.type === 'object' ? children.map((property) => String(property.children?.[0]?.value)) : [];
    return [...repeated(keys).map((key) => `key ${key}`), ...children.flatMap(doubled)];
  };
  return [
    ...(parseJson(text) === undefined ? ['not JSON'] : []),
    ...(errors.length > 0 ? ['not JSON with comments'] : []),
    ...doubled(tree),
  ];
}

function canvasFaults(text: string): string[] {
  const canvas = fieldsOf(parseJson(text));
  const [nodes = [], edges = []] = [canvas.nodes, canvas.edges].map((list) =>
    Array.isArray(list) ? list.map(fieldsOf) : [],
  );
  const cards = new Set(nodes.map(({ id }) => id));
  return [
    ...repeated([...nodes, ...edges].map(({ id }) => String(id))).map((id) => `id ${id}`),
    ...edges
      .filter(({ fromNode, toNode }) => !cards.has(fromNode) || !cards.has(toNode))
      .map(({ id }) => `loose ${id}`),
  ];
}

function repeated(values: readonly string[]): string[] {
  const seen = new Set<string>();
  return values.filter((value) => seen.has(value) || !seen.add(value));
}
