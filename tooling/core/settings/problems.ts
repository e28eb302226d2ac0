// What `check` says of `cairn.yaml` and `policy.yaml`.

import { isMap, isNode, isScalar, isSeq, parseAllDocuments, parseDocument } from 'yaml';
import type * as z from 'zod';
import { fieldsOf } from '../guards.js';
import type { Problem, Severity } from '../problem.js';
import { clip, countLineFeeds } from '../text/lines.js';
import { redactSecrets } from '../text/secrets.js';
import { describeIssue } from '../validate.js';
import { readIfPresent } from '../vault/files.js';
import { type DiskPath, POLICY_FILE, SETTINGS_FILE, toDisk } from '../vault/paths.js';
import { readSettingsYaml, settingsText } from './file.js';
import { isMeantFor } from './misspelt-policy.js';
import { policySchema, settingsSchema, toJsonSchema } from './schema.js';
import { newerFormatMessage } from './settings.js';
import { isAlike, placesOf, type UnknownKey, withoutUnknownKeys } from './unknown-keys.js';

const schemaOf = (file: string): z.ZodObject => (file === POLICY_FILE ? policySchema : settingsSchema);

/** The line of the deepest of these keys that is written. */
function lineOf(text: string, path: readonly PropertyKey[]): number {
  let node: unknown = parseDocument(text, { logLevel: 'silent' }).contents;
  let offset = 0;
  for (const [depth, step] of path.entries()) {
    const isStep = (key: unknown): boolean =>
      isScalar(key) && (depth === 0 ? String(key.value).toLowerCase() : String(key.value)) === step;
    const pair = isMap(node) ? node.items.find(({ key }) => isStep(key)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair?.key ?? node;
    if (isNode(start)) offset = start.range?.[0] ?? offset;
  }
  return countLineFeeds(text, 0, offset) + 1;
}

/** The lines at which further YAML documents begin. */
function unreadDocuments(text: string): number[] {
  return parseAllDocuments(text, { logLevel: 'silent' })
    .slice(1)
    .flatMap(({ contents, range }) => (isMap(contents) ? [countLineFeeds(text, 0, range[0]) + 1] : []));
}

function advice(file: string, { path, known }: UnknownKey): string {
  const [key, parents] = [String(path.at(-1)), path.slice(0, -1)];
  const [nearest = ''] = known;
  const sibling = `Did you mean "${[...parents, nearest].join('.')}"?`;
  if (key.includes('.')) return 'Write each part on a line of its own, indented under the one before.';
  const otherFile = file === POLICY_FILE ? SETTINGS_FILE : POLICY_FILE;
  const [here] = placesOf(toJsonSchema(schemaOf(file)), key);
  const [there] = placesOf(toJsonSchema(schemaOf(otherFile)), key);
  const isSlip = isAlike(key, nearest);
  if (isSlip && parents.length > 0) return sibling;
  if (here && parents.length < 2) return `Did you mean "${here}"?`;
  if (there && parents.length === 0) return `It belongs in ${otherFile}, as "${there}".`;
  return isSlip ? sibling : `The keys here are ${known.join(', ')}.`;
}

/**
 * A wrong value is an error. An unknown key is a warning, since another device may run a newer Cairn, except inside the
 * policy's sections or in their place, where it would leave a guard off.
 */
export function settingsProblems(file: string, bytes: Buffer): Problem[] {
  const problem = (line: number, severity: Severity, message: string): Problem => ({
    path: file,
    line,
    rule: 'settings',
    severity,
    message: redactSecrets(message).text,
  });
  const read = readSettingsYaml(bytes);
  if ('reason' in read) return [problem(read.line, 'error', read.reason)];
  const text = settingsText(bytes);
  const newer = file === SETTINGS_FILE && newerFormatMessage(read.written.format);
  if (newer) return [problem(lineOf(text, ['format']), 'error', newer)];

  const unknown: UnknownKey[] = [];
  const rest = withoutUnknownKeys(toJsonSchema(schemaOf(file)), read.written, unknown);
  const issues = schemaOf(file).safeParse(rest, { reportInput: true }).error?.issues ?? [];
  const keyProblems = unknown.map((key) => {
    const isSlip =
      key.path.length === 1 &&
      (['permissions', 'checks'] as const).some((name) => isMeantFor(name, String(key.path[0])));
    const blocks = (key.isRefused || isSlip) && file === POLICY_FILE;
    const effect = key.isRefused && !blocks ? ` Until this is mended, nothing under "${key.path[0]}" is used.` : '';
    const message = `unknown key "${clip(key.path.join('.'), 100)}". ${advice(file, key)}${effect}`;
    return problem(lineOf(text, key.path), blocks ? 'error' : 'warning', message);
  });
  const valueProblems = issues.map((issue) => {
    // The schema may have converted the value before it complained.
    const input = issue.path.reduce<unknown>((holder, key) => fieldsOf(holder)[String(key)], rest);
    const message = describeIssue(Object.assign({}, issue, { input }));
    const isTier = issue.path[0] === 'vaults' && issue.path[2] === 'tier';
    const line = lineOf(text, issue.path);
    return isTier ? problem(line, 'warning', `${message}. It counts as critical.`) : problem(line, 'error', message);
  });
  const unread = unreadDocuments(text).map((line) =>
    problem(line, 'error', 'nothing after a --- line is read. Remove that line.'),
  );
  return [...keyProblems, ...valueProblems, ...unread].sort((a, b) => a.line - b.line);
}

/** Of the files as they are on disk. */
export function settingsProblemsIn(root: DiskPath, files = [SETTINGS_FILE, POLICY_FILE]): Problem[] {
  return files.flatMap((file) => {
    const bytes = readIfPresent(toDisk(root, file));
    return bytes ? settingsProblems(file, bytes) : [];
  });
}
