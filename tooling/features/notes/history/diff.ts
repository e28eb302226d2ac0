import { createTwoFilesPatch } from 'diff';
import * as z from 'zod';
import { commitOf, emptyTree, fileAt } from '../../../core/git/objects.js';
import { pathspec, type Repository, requireRepository } from '../../../core/git/repository.js';
import { git, gitOrNull, nulFields } from '../../../core/git/run.js';
import { decodeLosslessly } from '../../../core/note/decode.js';
import { defineOperation } from '../../../core/operation.js';
import { readIfPresent, statIfPresent } from '../../../core/vault/files.js';
import { toDisk, type VaultPath } from '../../../core/vault/paths.js';
import { findTrackedNote, instantOf, requireCommit, versionAt } from './revisions.js';

export interface DiffReport {
  /** `patch` is a unified diff, and null for a binary file. */
  changes: { path: string; change: 'added' | 'changed' | 'deleted'; patch: string | null }[];
}

const MAX_EDITS = 20_000;

export const diffNotes = defineOperation(
  z.strictObject({
    note: z.string().min(1).optional().describe('By default the whole vault'),
    at: z.string().min(1).optional().describe('The date or revision to compare with; by default the last commit'),
  }),
  async (vault, { note, at }): Promise<DiffReport> => {
    const repository = requireRepository(vault.root);
    const compare = (path: VaultPath, before: Buffer | null): DiffReport['changes'] => {
      const after = statIfPresent(toDisk(vault.root, path))?.isFile() ? readIfPresent(toDisk(vault.root, path)) : null;
      if (before && after ? before.equals(after) : before === after) return [];
      return [{ path, change: !before ? 'added' : after ? 'changed' : 'deleted', patch: patchOf(path, before, after) }];
    };
    const path = note === undefined ? undefined : await findTrackedNote(vault, repository, note);
    if (path && at) return { changes: compare(path, (await versionAt(repository, path, at))?.bytes ?? null) };

    const since = await treeAt(repository, at);
    const changes: DiffReport['changes'] = [];
    for (const changed of path ? [path] : await changedSince(repository, since)) {
      changes.push(...compare(changed, await fileAt(repository.top, since, repository.prefix + changed)));
    }
    return { changes };
  },
);

async function treeAt(repository: Repository, at: string | undefined): Promise<string> {
  const { top } = repository;
  const instant = at && instantOf(at);
  if (at && !instant) return requireCommit(repository, at);
  return (
    (await (instant ? gitOrNull(top, ['rev-list', '-1', `--before=${instant}`, 'HEAD']) : commitOf(top, 'HEAD'))) ||
    emptyTree(top)
  );
}

async function changedSince(repository: Repository, tree: string): Promise<VaultPath[]> {
  const commands = [
    ['diff', '--name-only', '--no-renames', '-z', tree],
    ['ls-files', '--others', '--exclude-standard', '-z'],
  ];
  const outputs = await Promise.all(
    commands.map((command) => git(repository.top, [...command, '--', pathspec(repository)])),
  );
  return [...new Set(outputs.flatMap(nulFields))]
    .sort()
    .map((path) => path.slice(repository.prefix.length) as VaultPath);
}

function patchOf(path: string, before: Buffer | null, after: Buffer | null): string | null {
  const [old, current] = [before, after].map((bytes) => (bytes ? decodeLosslessly(bytes) : ''));
  if (typeof old !== 'string' || typeof current !== 'string') return null;
  const patch = createTwoFilesPatch(`a/${path}`, `b/${path}`, old, current, undefined, undefined, {
    context: 3,
    maxEditLength: MAX_EDITS,
  });
  return patch?.replace(/^=+\n/, '') ?? null;
}
