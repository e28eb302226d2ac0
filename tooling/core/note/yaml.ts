import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isCollection,
  isMap,
  isPair,
  isScalar,
  Parser,
  type Scalar,
} from 'yaml';
import { MAX_DEPTH, MAX_YAML_VALUES, SkippedNote } from './limits.js';

export type YamlResult = { ok: true; value: unknown } | { ok: false; reason: string; offset: number };

/** Parses YAML into JSON values. Throws `SkippedNote` for input that would exhaust the stack or memory. */
export function parseYaml(source: string, line = 1): YamlResult {
  const tokens: CST.Token[] = [];
  const parser = new Parser();
  try {
    for (const token of parser.parse(source)) tokens.push(token);
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(line);
    throw error;
  }
  for (const token of tokens) if (token.type === 'document') refuseDeepTokens(token.value, 0, line);

  const composer = new Composer({ schema: 'core', resolveKnownTags: false, logLevel: 'silent' });
  const [document] = composer.compose(tokens, true, source.length);
  if (!document) return { ok: true, value: null };
  const [error] = document.errors;
  if (error) return { ok: false, reason: error.message, offset: error.pos[0] };
  return toJson(document, line);
}

function tooDeep(line: number): SkippedNote {
  return new SkippedNote('too-deep', `the YAML is nested more than ${MAX_DEPTH} levels deep`, line);
}

function refuseDeepTokens(token: CST.Token | null | undefined, depth: number, line: number): void {
  if (!token || !('items' in token)) return;
  if (depth >= MAX_DEPTH) throw tooDeep(line);
  for (const item of token.items) {
    refuseDeepTokens(item.key, depth + 1, line);
    refuseDeepTokens(item.value, depth + 1, line);
  }
}

/** Expands aliases within a budget. Refuses what people mean as text: `{{date}}` and `*Draft*`. */
function toJson(document: Document.Parsed, line: number): YamlResult {
  const anchors = new Map<string, unknown>();
  const aliased = new Map<unknown, unknown>();
  let budget = MAX_YAML_VALUES;
  let failure: YamlResult | undefined;
  const fail = (reason: string, offset = 0): null => {
    failure ??= { ok: false, reason, offset };
    return null;
  };

  const convert = (node: unknown, depth: number, isText = false): unknown => {
    budget -= isScalar(node) ? 1 + (String(node.value).length >> 6) : 1;
    if (budget < 0) throw new SkippedNote('alias-bomb', `YAML aliases expand to over ${MAX_YAML_VALUES} values`, line);
    if (isAlias(node)) {
      if (!aliased.has(node)) aliased.set(node, anchors.get(node.source));
      const target = aliased.get(node);
      return target ? convert(target, depth) : fail(`*${node.source} names no anchor`, node.range?.[0]);
    }
    if (!isScalar(node) && !isCollection(node)) return null;
    if (node.anchor) anchors.set(node.anchor, node);
    if (isScalar(node)) return isLossyNumber(node, isText) ? node.source : node.value;
    if (depth >= MAX_DEPTH) throw tooDeep(line);
    if (!isMap(node)) return node.items.map((item) => convert(item, depth + 1, isText));
    return Object.fromEntries(
      node.items.filter(isPair).map(({ key, value }) => {
        if (isCollection(key)) fail('a key must be text', key.range?.[0]);
        const name = String(convert(key, depth + 1) ?? '');
        return [name, convert(value, depth + 1, depth === 0 && TEXT_KEYS.test(name))];
      }),
    );
  };

  const value = convert(document.contents, 0);
  return failure ?? { ok: true, value };
}

const TEXT_KEYS = /^(?:title|id|room|tags?|alias(?:es)?)$/i;

/** As a number, it would lose digits. Where text is expected, so would `1.10` and `007`. */
function isLossyNumber({ value, source }: Scalar, isText: boolean): boolean {
  return (
    typeof value === 'number' && (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER) || (isText && String(value) !== source))
  );
}
