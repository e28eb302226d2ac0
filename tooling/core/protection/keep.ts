// Protection follows the text. Call this before a copy or a move, so that a kill in between leaves only a spare rule.

import fs from 'node:fs';
import { relative, sep } from 'node:path';
import { CairnError } from '../errors.js';
import { findRepository, type Repository } from '../git/repository.js';
import { statIfPresent } from '../vault/files.js';
import { exactPath, fromBytes } from '../vault/name-bytes.js';
import { type DiskPath, diskPath, type VaultPath } from '../vault/paths.js';
import { filteredByGit, onceFiltered } from './filtered.js';
import type { AddedRule, Guard, Transfer } from './guard.js';
import { ignoredByGit } from './ignored.js';
import { refuseLocked } from './locked-files.js';
import { lockList } from './locks.js';
import { announce } from './notices.js';
import { placesFor } from './places.js';
import { RuleFiles } from './rule-files.js';
import { closedToAgents, ignoredByCairn, lockedByPolicy, lockedPatterns } from './settings.js';

export interface KeepOptions {
  /** The source stays, so a lock does not forbid it. */
  isCopy?: boolean;
  dryRun?: boolean;
}

/** Every file that goes along, hidden and ignored ones too. */
function filesIn(root: DiskPath, [from, to]: Transfer): Transfer[] {
  const folder = diskPath(root, from);
  if (!statIfPresent(folder)?.isDirectory()) return [[from, to]];
  const names = fs.readdirSync(exactPath(folder), 'buffer').map(fromBytes);
  return names.flatMap((name) => (name === '.git' ? [] : filesIn(root, [`${from}/${name}`, `${to}/${name}`])));
}

function refusal({ state }: Guard, [from, to]: Transfer, reason: string): CairnError {
  return new CairnError('blocked', `Nothing was changed: ${from} is ${state}, and ${to} would not be. ${reason}`);
}

async function carry(
  root: DiskPath,
  guards: readonly Guard[],
  { given, files }: Record<'given' | 'files', readonly Transfer[]>,
  dryRun: boolean,
): Promise<AddedRule[]> {
  const sources = [...new Set(files.map(([from]) => from))];
  const found = await Promise.all(guards.map(async (guard) => ({ guard, values: await guard.before(sources) })));
  const written = new RuleFiles();
  const added: AddedRule[] = [];
  try {
    for (const { guard, values } of found.filter((one) => one.values.size > 0)) {
      const guarded = files.filter(([from]) => values.has(from));
      const exposed = await guard.exposed(guarded, values);
      if (!exposed[0]) continue;
      const isListed = lockList(lockedPatterns(root) ?? []);
      for (const [place, from] of await placesFor(root, guard, { given, files, exposed }, values)) {
        const rule = guard.ruleFor(place, from, values.get(from) ?? '');
        const file = relative(root, rule.file).replaceAll(sep, '/');
        if (!file.includes('/') && isListed(file))
          throw refusal(guard, exposed[0], `That takes a new rule in ${file}, which is locked.`);
        if (!dryRun) written.add(rule);
        added.push({ file, rule: rule.rule });
      }
      const [left] = dryRun ? [] : await guard.exposed(guarded, values);
      if (left) throw refusal(guard, left, 'A new rule does not help: another overrides it, or git tracks that path.');
    }
  } catch (error) {
    written.undo();
    throw error;
  }
  if (!dryRun) added.forEach(announce);
  return added;
}

/** Adds the rules that keep each file ignored, encrypted, locked or closed to agents at its destination, or refuses. */
export async function keepProtection(
  root: DiskPath,
  given: readonly Transfer[],
  { isCopy = false, dryRun = false }: KeepOptions = {},
): Promise<AddedRule[]> {
  const files = given.flatMap((transfer) => filesIn(root, transfer));
  if (files.length === 0) return [];
  if (!isCopy)
    refuseLocked(
      root,
      files.map(([from]) => from),
    );
  const repository = findRepository(root);
  const byGit = repository ? [ignoredByGit(repository, files), filteredByGit(repository, files)] : [];
  const guards = [...byGit, ignoredByCairn(root), lockedByPolicy(root), ...closedToAgents(root)];
  return carry(root, guards, { given, files }, dryRun);
}

/** For an old version that was stored through `filter`, and is about to be written at `path`. */
export function keepFilter(repository: Repository, path: VaultPath, filter: string): Promise<AddedRule[]> {
  const files: Transfer[] = [[path, path]];
  const root = diskPath(repository.top, repository.prefix);
  return carry(root, [onceFiltered(repository, path, filter)], { given: files, files }, false);
}

/** The optional field of a report. */
export const withRules = (rules: AddedRule[]): { rules?: AddedRule[] } => (rules.length > 0 ? { rules } : {});
