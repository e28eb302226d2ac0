import fs from 'node:fs';
import ignore from 'ignore';
import * as z from 'zod';
import { dayField } from '../../../core/fields.js';
import { commitOf } from '../../../core/git/objects.js';
import { findRepository, pathspec } from '../../../core/git/repository.js';
import { git, nulFields } from '../../../core/git/run.js';
import { readNote } from '../../../core/note/read.js';
import { localDay } from '../../../core/text/dates.js';
import { toDisk, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';

export const selectionFields = {
  scope: z.array(z.string()).default([]).describe('Folders, notes or patterns to include; by default all'),
  exclude: z.array(z.string()).default([]).describe('Patterns to leave out, as in .gitignore'),
  since: dayField.optional().describe('Only notes changed on or after this day'),
};

export type Selection = z.output<z.ZodObject<typeof selectionFields>>;

/** The test of a path against `scope` and `exclude`. */
export function pathTest({ scope, exclude }: Selection): {
  isInScope(path: string): boolean;
  isExcluded(path: string): boolean;
} {
  const compile = (patterns: string[]): ReturnType<typeof ignore> =>
    ignore({ allowRelativePaths: true }).add(patterns.flatMap((pattern) => [pattern, `${pattern}.md`]));
  const wanted = compile(scope.map((pattern) => pattern.replace(/^(?:\.?\/)?(?!\*)/, '/')));
  const unwanted = compile(exclude);
  return {
    isInScope: (path) => scope.length === 0 || wanted.ignores(path),
    isExcluded: (path) => unwanted.ignores(path),
  };
}

/** The chosen notes, the most recently changed first. */
export async function selectForExport(vault: Vault, selection: Selection, refresh: boolean): Promise<VaultPath[]> {
  const { isInScope, isExcluded } = pathTest(selection);
  const all = await vault.index.read(
    (db) => db.column<VaultPath>('SELECT path FROM notes ORDER BY changed DESC, path'),
    { refresh },
  );
  const chosen = all.filter((path) => isInScope(path) && !isExcluded(path));
  const { since } = selection;
  if (since === undefined) return chosen;
  const committed = await lastCommitDays(vault);
  // A clone gives every file the same new time, so the note's own word and git's come first.
  const dayOf = (path: VaultPath): string =>
    readNote(vault.root, path).updated ?? committed.get(path) ?? localDay(fs.statSync(toDisk(vault.root, path)).mtime);
  return chosen.filter((path) => dayOf(path) >= since);
}

/** For each file without uncommitted changes, the day of its last commit. */
async function lastCommitDays({ root }: Vault): Promise<Map<string, string>> {
  const days = new Map<string, string>();
  const repository = findRepository(root);
  if (!repository || !(await commitOf(repository.top, 'HEAD'))) return days;
  const ask = (...args: string[]): Promise<string> =>
    git(repository.top, [...args, '--name-only', '-z', '--no-renames', 'HEAD', '--', pathspec(repository)]);
  let day = '';
  for (const field of nulFields(await ask('log', '--format=/%at')).map((text) => text.replace(/^\n/, ''))) {
    const path = field.slice(repository.prefix.length);
    if (field.startsWith('/')) day = localDay(new Date(Number(field.slice(1)) * 1000));
    else if (!days.has(path)) days.set(path, day);
  }
  for (const path of nulFields(await ask('diff'))) days.delete(path.slice(repository.prefix.length));
  return days;
}
