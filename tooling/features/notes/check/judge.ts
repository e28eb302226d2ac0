import type { Database } from '../../../core/index/database.js';
import type { Problem } from '../../../core/problem.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { POLICY_FILE, SETTINGS_FILE } from '../../../core/vault/paths.js';
import { readSubject, type Subject } from './checked-file.js';
import { levelOf, type Policy } from './policy.js';
import type { Complaint } from './rule.js';
import { RULES } from './rules/index.js';
import { type Outline, outlineOf, Surroundings } from './surroundings.js';

export interface Bench {
  policy: Policy;
  /** Rules that would only warn are not run. */
  errorsOnly: boolean;
  /** Gives the index of the rest of the vault. With `exact`, a wrong answer would block, so it must be up to date. */
  withIndex<T>(query: (db: Database) => T, exact: boolean): Promise<T>;
}

const origin = (commit: string | undefined): string => (commit ? ` (commit ${commit.slice(0, 8)})` : '');

/** Applies a policy to files, and returns the problems in order of path and line. */
export async function judge(
  subjects: AsyncIterable<Subject> | Iterable<Subject>,
  { policy, errorsOnly, withIndex }: Bench,
): Promise<Problem[]> {
  const isOn = (rule: string): boolean =>
    errorsOnly ? levelOf(policy, rule) === 'error' : levelOf(policy, rule) !== 'off';
  const rules = RULES.filter(({ name }) => isOn(name));
  const problems: Problem[] = [];
  const add = (path: string, rule: string, { line, message }: Complaint, commit?: string): void => {
    const severity = levelOf(policy, rule) === 'error' ? 'error' : 'warning';
    if (isOn(rule))
      problems.push({
        path,
        line,
        rule,
        severity,
        message: redactSecrets(message).text + origin(commit),
      });
  };

  const outlines: Outline[] = [];
  for await (const subject of subjects) {
    const file = readSubject(subject);
    const { path, commit, superseded, ignored } = file;
    for (const finding of file.findings) add(path, finding.rule, finding, commit);
    for (const problem of superseded ? [] : await checkSettings(subject))
      if (!errorsOnly || problem.severity === 'error')
        problems.push({ ...problem, message: problem.message + origin(commit) });
    for (const rule of rules) {
      if ('check' in rule && (!file.deleted || rule.name === 'locked'))
        for (const complaint of await rule.check(file, policy)) add(path, rule.name, complaint, commit);
    }
    if (!superseded && !ignored) outlines.push(outlineOf(file));
  }

  const amongOthers = rules.filter((rule) => 'checkAmong' in rule);
  const checkAmong = (db: Database): [string, string, Complaint][] => {
    const others = new Surroundings(db, outlines);
    const present = outlines.filter(({ deleted }) => !deleted);
    return present.flatMap((file) =>
      amongOthers.flatMap((rule) =>
        rule
          .checkAmong(file, others)
          .map((complaint): [string, string, Complaint] => [file.path, rule.name, complaint]),
      ),
    );
  };
  const exact = amongOthers.some(({ name }) => levelOf(policy, name) === 'error');
  if (amongOthers.length > 0 && outlines.length > 0)
    for (const found of await withIndex(checkAmong, exact)) add(...found);

  // Another rule's message about the same line could quote the secret.
  const secretLines = new Set(
    problems.filter(({ rule }) => rule === 'secrets').map(({ path, line }) => `${path}:${line}`),
  );
  return problems
    .filter(
      ({ path, line, rule }) =>
        !/^(?:broken-link|schema|frontmatter)$/.test(rule) || !secretLines.has(`${path}:${line}`),
    )
    .sort((a, b) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1));
}

/** Broken settings would stop Cairn on every device that they reached. */
async function checkSettings({ path, bytes, sealed }: Subject): Promise<Problem[]> {
  if (!bytes || sealed || (path !== SETTINGS_FILE && path !== POLICY_FILE)) return [];
  return (await import('../../../core/settings/problems.js')).settingsProblems(path, bytes);
}
