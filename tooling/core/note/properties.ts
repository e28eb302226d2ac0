import type { Finding } from '../problem.js';
import { parseSimpleYaml } from './simple-yaml.js';
import { parseYaml } from './yaml.js';

export type Properties = Record<string, unknown>;

export interface ReadProperties {
  properties: Properties;
  findings: Finding[];
  /** Some lines could not be read even as text. */
  damaged: boolean;
}

/** A top-level key with the lines that continue it. */
export interface Entry {
  /** Counted from 0 within the YAML. */
  index: number;
  lines: string[];
}

const KEY_LINE = /^(["']?)([^\s:#[{>*`!-][^:]{0,200}?)\1:(?:[ \t]+(.*))?$/;
const LIST_ITEM = /^\s*-(?:[ \t]+(.*))?$/;

export function isProperties(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Reads frontmatter as people write it. When the whole is not valid YAML, each key is read by itself, and a value
 * that still fails is taken as text. Returns null when the YAML is a sentence or a list, which is not frontmatter.
 */
export function readProperties(source: string, firstLine: number): ReadProperties | null {
  const simple = parseSimpleYaml(source);
  if (simple) return { properties: simple, findings: [], damaged: false };
  const whole = parseYaml(source, firstLine);
  if (whole.ok) {
    // A heading between two rules parses as a comment.
    if (whole.value === null && /^#+ /m.test(source)) return null;
    const properties = whole.value ?? {};
    return isProperties(properties) ? { properties, findings: [], damaged: false } : null;
  }

  const values = new Map<string, unknown>();
  const findings: Finding[] = [];
  let damaged = false;
  const warn = (index: number, message: string): void => {
    findings.push({ line: firstLine + index, rule: 'frontmatter', severity: 'warning', message });
  };
  for (const entry of splitEntries(source)) {
    const alone = parseYaml(entry.lines.join('\n'), firstLine);
    if (alone.ok && alone.value === null) continue;
    const valid = alone.ok && isProperties(alone.value) ? Object.entries(alone.value)[0] : undefined;
    const pair = valid ?? readAsText(entry);
    if (!pair) {
      damaged = true;
      warn(entry.index, `this is not valid YAML and is left out (${alone.ok ? 'expected key: value' : alone.reason})`);
      continue;
    }
    if (!valid) warn(entry.index, `the value of "${pair[0]}" is not valid YAML and is read as text; put it in quotes`);
    if (values.has(pair[0])) warn(entry.index, `"${pair[0]}" is set twice; the last value counts`);
    values.set(...pair);
  }
  if (findings.length === 0) warn(0, `this is not valid YAML (${whole.reason})`);
  return { properties: Object.fromEntries(values), findings, damaged };
}

export function splitEntries(source: string): Entry[] {
  const entries: Entry[] = [];
  source.split('\n').forEach((line, index) => {
    const last = entries.at(-1);
    if (last && /^(?:$|[\s#]|[-\]}](?:\s|$))/.test(line)) last.lines.push(line);
    else entries.push({ index, lines: [line] });
  });
  return entries;
}

export function readAsText({ lines: [first = '', ...others] }: Entry): [string, unknown] | undefined {
  const [, , key, value = ''] = KEY_LINE.exec(first.trimEnd()) ?? [];
  if (key === undefined) return undefined;
  const rest = others.filter((line) => line.trim() !== '' && !line.startsWith('#'));
  if (value === '' && rest.every((line) => LIST_ITEM.test(line))) {
    return [key, rest.map((line) => scalarOrText(LIST_ITEM.exec(line)?.[1] ?? ''))];
  }
  if (value === '') return undefined;
  return [key, [value, ...rest].map((line) => line.trim()).join(' ')];
}

function scalarOrText(text: string): unknown {
  const parsed = parseYaml(text);
  return parsed.ok && typeof parsed.value !== 'object' ? parsed.value : text.trim();
}
