import { createTwoFilesPatch } from 'diff';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { type CheckedOutFiles, checkedOutAt, filesAt, sameButForLineEnds } from '../../../core/git/checked-out.js';
import { commitOf, emptyTree } from '../../../core/git/objects.js';
import { pathspec, type Repository, requireRepository } from '../../../core/git/repository.js';
import { git, gitOrNull, nulFields } from '../../../core/git/run.js';
import { decodeLosslessly } from '../../../core/note/decode.js';
import { defineOperation } from '../../../core/operation.js';
import { readIfPresent, statIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import { findTrackedNote, instantOf, requireCommit, versionAt } from './revisions.js';

export interface DiffReport {
  /** `patch` is a unified diff, and null for a binary file. `problem` says why a stored version could not be read. */
  changes: { path: string; change: 'added' | 'changed' | 'deleted'; patch: string | null; problem?: string }[];
}

const MAX_EDITS = 20_000;

export const diffNotes = defineOperation(
  z.strictObject({
    note: z.string().min(1).optional().describe('By default the whole vault'),
    at: z.string().min(1).optional().describe('The date or revision to compare with; by default the last commit'),
  }),
  async (vault, { note, at }): Promise<DiffReport> => {
    const repository = requireRepository(vault.root);
    const { prefix } = repository;
    const path = note === undefined ? undefined : await findTrackedNote(vault, repository, note);
    if (path) return { changes: await diffNote(vault.root, repository, path, at) };

    const since = await treeAt(repository, at);
    const paths = await changedSince(repository, since);
    const [before, sparse] = await Promise.all([
      filesAt(
        repository,
        since,
        paths.map((changed) => prefix + changed),
      ),
      leftOut(vault.root, repository, paths),
    ]);
    const changes = paths.flatMap((changed) =>
      compare(changed, before.get(prefix + changed), sparse.get(prefix + changed) ?? onDisk(vault.root, changed)),
    );
    return { changes };
  },
);

/** Undefined where there is no such file. */
type Side = { bytes: Buffer } | CairnError | undefined;

function onDisk(root: DiskPath, path: VaultPath): { bytes: Buffer } | undefined {
  const bytes = statIfPresent(toDisk(root, path))?.isFile() ? readIfPresent(toDisk(root, path)) : null;
  return bytes ? { bytes } : undefined;
}

function compare(path: VaultPath, before: Side, after: Side): DiffReport['changes'] {
  const change = !before ? 'added' : after ? 'changed' : 'deleted';
  if (before instanceof CairnError) return [{ path, change, patch: null, problem: before.message }];
  if (after instanceof CairnError) return [{ path, change, patch: null, problem: after.message }];
  if (before && after ? before.bytes.equals(after.bytes) : before === after) return [];
  return [{ path, change, patch: patchOf(path, before?.bytes ?? null, after?.bytes ?? null) }];
}

async function diffNote(
  root: DiskPath,
  repository: Repository,
  path: VaultPath,
  at: string | undefined,
): Promise<DiffReport['changes']> {
  const full = repository.prefix + path;
  const before = at
    ? await versionAt(repository, path, at)
    : await checkedOutAt(repository, await treeAt(repository, undefined), full);
  const after = onDisk(root, path);
  if (before && after && sameButForLineEnds(before.bytes, after.bytes)) {
    // Whether line ends count is for git's settings to say.
    const id = await gitOrNull(repository.top, ['hash-object', '--stdin', `--path=${full}`], { input: after.bytes });
    if (id === before.entry.id) return [];
  }
  return compare(path, before ?? undefined, after ?? (await leftOut(root, repository, [path])).get(full));
}

/** The committed versions of the files that a sparse clone, or skip-worktree, keeps off the disk. */
async function leftOut(root: DiskPath, repository: Repository, paths: readonly VaultPath[]): Promise<CheckedOutFiles> {
  const absent = paths.filter((path) => !statIfPresent(toDisk(root, path))).map((path) => repository.prefix + path);
  if (absent.length === 0) return new Map();
  const listed = new Set(nulFields(await git(repository.top, ['ls-files', '-t', '-z', '--', pathspec(repository)])));
  return filesAt(
    repository,
    'HEAD',
    absent.filter((path) => listed.has(`S ${path}`)),
  );
}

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
