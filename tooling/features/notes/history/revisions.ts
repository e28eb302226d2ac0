import fs from 'node:fs';
import { CairnError } from '../../../core/errors.js';
import { parseRawDiff, RAW } from '../../../core/git/changes.js';
import { type CheckedOut, checkedOutAt } from '../../../core/git/checked-out.js';
import { commitOf } from '../../../core/git/objects.js';
import { diffWithRenames } from '../../../core/git/renames.js';
import { inVault, pathspec, type Repository } from '../../../core/git/repository.js';
import { git, nulFields } from '../../../core/git/run.js';
import { findNote } from '../../../core/index/catalog.js';
import { joinTarget, pathKey } from '../../../core/index/link-keys.js';
import { addDays, parseGivenDay } from '../../../core/text/dates.js';
import { isArchived, nameOf, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { filteredOrigin } from './filtered-origin.js';

export interface Revision {
  commit: string;
  time: string;
  author: string;
  subject: string;
  /** The note's path in that commit. */
  path: string;
  change: 'added' | 'changed' | 'renamed' | 'deleted';
}

/** Every path that a commit has had, the most recently changed first. */
async function everTracked(repository: Repository): Promise<VaultPath[]> {
  if (!(await commitOf(repository.top, 'HEAD'))) return [];
  const log = await git(repository.top, [
    'log',
    '--format=',
    '--name-only',
    '-z',
    '--no-renames',
    '--',
    pathspec(repository),
  ]);
  return nulFields(log).map((name) => name.slice(repository.prefix.length) as VaultPath);
}

/** The note that a person means, even one that has been deleted. That one's path beats a namesake, and its copy in the archive. */
export async function findTrackedNote(vault: Vault, repository: Repository, reference: string): Promise<VaultPath> {
  const path = joinTarget('', reference) as VaultPath;
  if (!path.startsWith('..') && fs.statSync(toDisk(vault.root, path), { throwIfNoEntry: false })?.isFile()) return path;
  const finding = vault.index.read((db) => findNote(db, reference), { refresh: true });
  const present = await finding.catch(() => undefined);
  if (present && pathKey(present) === pathKey(path)) return present;
  const known = await everTracked(repository);
  const exact = known.find((name) => pathKey(name) === pathKey(path));
  if (present && !isArchived(present)) {
    const hasMoved = exact && (await revisionsOf(repository, present)).some((revision) => revision.path === exact);
    return hasMoved ? present : (exact ?? present);
  }
  const namesakes = known.filter((name) => nameOf(pathKey(name)) === pathKey(path));
  const isAmbiguous = namesakes.some((name) => !isArchived(name) && fs.existsSync(toDisk(vault.root, name)));
  return exact ?? (isAmbiguous ? undefined : (namesakes.find((name) => !isArchived(name)) ?? namesakes[0])) ?? finding;
}

/** Newest first, through renames. A merge is listed when it made a version of its own. */
export async function revisionsOf(repository: Repository, path: VaultPath, tip = 'HEAD'): Promise<Revision[]> {
  const { top, prefix } = repository;
  if (!(await commitOf(top, tip))) return [];
  const format = '--format=%H%x1f%aI%x1f%an%x1f%s';
  const log = await git(top, [
    'log',
    '--follow',
    '-c',
    '--no-show-signature',
    format,
    ...RAW,
    tip,
    '--',
    pathspec(repository, path),
  ]);
  const revisions = parseRawDiff(log).map(({ heading = '', path: full, from, before, after }): Revision => {
    const [commit = '', time = '', author = '', subject = ''] = heading.trim().split('\x1f');
    const change = !after ? 'deleted' : !before ? 'added' : from ? 'renamed' : 'changed';
    return {
      commit,
      time: new Date(time).toISOString(),
      author,
      subject,
      path: full.startsWith(prefix) ? full.slice(prefix.length) : full,
      change,
    };
  });
  const oldest = revisions.at(-1);
  if (oldest?.change !== 'added') return revisions;
  const changes = await diffWithRenames(top, ['diff-tree', '-r'], oldest.commit);
  const from =
    changes.find((change) => change.path === prefix + oldest.path)?.from ??
    (await filteredOrigin(repository, oldest.commit, prefix + oldest.path, changes));
  const earlierPath = from && inVault(repository, from);
  if (!earlierPath) return revisions;
  const earlier = await revisionsOf(repository, earlierPath, `${oldest.commit}^`);
  return [...revisions.slice(0, -1), { ...oldest, change: 'renamed' }, ...earlier];
}

/** The instant that `at` names, if it is a date: a day means its end, in this device's time zone. */
export function instantOf(at: string): string | null {
  if (/^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(at) && !Number.isNaN(Date.parse(at))) return new Date(at).toISOString();
  // A run of digits is more likely the start of a commit's id.
  const day = /^\d+$/.test(at) ? null : parseGivenDay(at);
  return day && new Date(new Date(`${addDays(day, 1)}T00:00`).getTime() - 1).toISOString();
}

export async function requireCommit({ top }: Repository, at: string): Promise<string> {
  const commit = await commitOf(top, at);
  if (commit) return commit;
  throw new CairnError(
    'not-found',
    `"${at}" is neither a date like 2025-03-01 nor a revision. \`cairn history NOTE\` lists revisions.`,
  );
}

export interface Version extends CheckedOut {
  commit: string;
  path: VaultPath;
}

/** The note as it was at a date or a revision, under whatever name it had then. Null if it did not exist. */
export async function versionAt(repository: Repository, path: VaultPath, at: string): Promise<Version | null> {
  const revisions = await revisionsOf(repository, path);
  const instant = instantOf(at);
  const then = revisions.find(({ time }) => instant !== null && time <= instant);
  if (instant !== null && !then) return null;
  const commit = then?.commit ?? (await requireCommit(repository, at));
  for (const name of then ? [then.path] : new Set([path, ...revisions.map((revision) => revision.path)])) {
    const file = await checkedOutAt(repository, commit, repository.prefix + name);
    if (file) return { commit, path: name as VaultPath, ...file };
  }
  return null;
}
