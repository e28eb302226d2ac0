// Adds to and removes from JSON with comments. jsonc-parser's own edits move and drop the comments beside them.
import {
  createScanner,
  findNodeAtLocation,
  type JSONPath,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { countLineFeeds } from '../../../core/text/lines.js';

function parseObject(text: string): Node {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error)
    throw new Error(
      `line ${countLineFeeds(text, 0, error.offset) + 1} is not valid JSON (${printParseErrorCode(error.error)})`,
    );
  if (root?.type !== 'object') throw new Error('it does not hold a JSON object');
  return root;
}

export const nodeAt = (text: string, path: JSONPath): Node | undefined => findNodeAtLocation(parseObject(text), path);

const endOf = ({ offset, length }: Node): number => offset + length;
const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset))?.[0] ?? '';

/** The offset of the comma that follows a node, if one does. */
function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function spell(text: string, value: unknown, indent: string): string {
  return JSON.stringify(value, null, /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ').replaceAll('\n', `\n${indent}`);
}

/** Adds a last member to an object, or with no key to a list. */
function append(text: string, parent: Node, key: string | undefined, value: unknown): string {
  const last = parent.children?.at(-1);
  const label = key === undefined ? '' : `${JSON.stringify(key)}: `;
  const at = text.slice(0, endOf(parent) - 1).trimEnd().length;
  const isOneLine = !text.slice(at, endOf(parent)).includes('\n');
  const outer = indentAt(text, parent.offset);
  const indent = last && !isOneLine ? indentAt(text, last.offset) : outer + (/^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ');
  const member =
    last && isOneLine
      ? ` ${label}${JSON.stringify(value)}`
      : `\n${indent}${label}${spell(text, value, indent)}${isOneLine ? `\n${outer}` : ''}`;
  if (!last) return text.slice(0, at) + member + text.slice(isOneLine ? endOf(parent) - 1 : at);
  if (commaAfter(text, last) !== undefined) return `${text.slice(0, at)}${member},${text.slice(at)}`;
  return `${text.slice(0, endOf(last))},${text.slice(endOf(last), at)}${member}${text.slice(at)}`;
}

/** Sets the value at a path, making what is missing above it. An index of -1 adds to a list. */
export function withValue(text: string, path: JSONPath, value: unknown): string {
  const node = path.at(-1) === -1 ? undefined : nodeAt(text, path);
  if (node)
    return text.slice(0, node.offset) + spell(text, value, indentAt(text, node.offset)) + text.slice(endOf(node));
  const above = path.slice(0, -1);
  const key = path.at(-1);
  const parent = nodeAt(text, above);
  if (!parent || parent.type === 'null')
    return withValue(text, above, typeof key === 'string' ? { [key]: value } : [value]);
  const wanted = typeof key === 'string' ? 'object' : 'array';
  if (parent.type !== wanted) throw new Error(`"${above.join('.')}" is not an ${wanted}`);
  return append(text, parent, typeof key === 'string' ? key : undefined, value);
}

export function withoutValue(text: string, path: JSONPath): string {
  const value = nodeAt(text, path);
  const member = value?.parent?.type === 'property' ? value.parent : value;
  const parent = member?.parent;
  if (!member || !parent) return text;
  const before = parent.children?.[parent.children.indexOf(member) - 1];
  const own = commaAfter(text, member);
  const earlier = before && commaAfter(text, before);
  const lead = text.slice(0, member.offset);
  const tail = own === undefined ? text.slice(endOf(member)) : text.slice(endOf(member), own) + text.slice(own + 1);
  // The line end before it may close a comment, and so stays unless another follows.
  const head = /^[ \t]*\n/.test(tail) || !/\n[ \t]*$/.test(lead.slice(-200)) ? lead.trimEnd() : lead;
  if (!before && head.length === parent.offset + 1 && /^\s*[\]}]/.test(tail)) return head + tail.trimStart();
  return (own === undefined && earlier !== undefined ? head.slice(0, earlier) + head.slice(earlier + 1) : head) + tail;
}
