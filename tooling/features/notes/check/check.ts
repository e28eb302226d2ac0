import fs from 'node:fs';
import * as z from 'zod';
import { codeOf } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import { requireRepository } from '../../../core/git/repository.js';
import { loadDriver } from '../../../core/index/database.js';
import { LinkGraph, type StoredLink } from '../../../core/index/link-graph.js';
import { splitVault } from '../../../core/note/link.js';
import type { Problem } from '../../../core/problem.js';
import { IgnoreRules } from '../../../core/vault/ignore-rules.js';
import { POLICY_FILE, SETTINGS_FILE, toDisk } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { listFiles } from '../../../core/vault/walk.js';
import { MAX_READ_BYTES, type Subject } from './checked-file.js';
import { exceptInLfs } from './in-lfs.js';
import { judge } from './judge.js';
import { notEncrypted } from './not-encrypted.js';
import { levelOf, type Policy, readPolicy } from './policy.js';
import { checkChanges, stagedChanges } from './staged.js';

export interface CheckReport {
  problems: Problem[];
  /** With `fix`: the notes that were repaired. */
  fixed?: string[];
}

/** Says where links such as `team:Note` lead. A target that names no known vault is left out. */
export type OtherVaults = (targets: string[]) => Promise<Map<string, { path?: string | null }>>;

export const checkInput = z
  .strictObject({
    staged: z.boolean().default(false).describe('Check what is staged for commit'),
    fix: z.boolean().default(false).describe('Make the safe repairs'),
    dryRun: z.boolean().default(false).describe('With fix, only name the notes'),
    refresh: refreshField,
  })
  .refine(({ staged, fix }) => !(staged && fix), 'fix repairs the files on disk, so it cannot go with staged');

export async function checkVault(
  vault: Vault,
  { staged, fix, dryRun, refresh }: z.output<typeof checkInput>,
  otherVaults: OtherVaults,
): Promise<CheckReport> {
  if (staged) {
    const repository = requireRepository(vault.root);
    const changes = stagedChanges(repository);
    // The index is needed later, and its driver loads in the time that git takes.
    loadDriver();
    const policy = readPolicy(vault.root);
    const found = await Promise.all([
      notEncrypted(repository, await changes),
      checkChanges(vault, repository, await changes, { policy, errorsOnly: false }),
    ]);
    return { problems: found.flat() };
  }
  const policy = readPolicy(vault.root);
  const problems = await checkDisk(vault, policy, refresh, otherVaults);
  if (!fix) return { problems };
  const fixed = await (await import('./fix.js')).fixProblems(vault, policy, problems, dryRun);
  if (fixed.length === 0 || dryRun) return { problems, fixed };
  await vault.index.refresh();
  return { problems: await checkDisk(vault, policy, false, otherVaults), fixed };
}

async function checkDisk(vault: Vault, policy: Policy, refresh: boolean, otherVaults: OtherVaults): Promise<Problem[]> {
  const { files, problems: unreadable } = listFiles(vault.root, new IgnoreRules(vault.root, vault.settings().ignore));
  function* subjects(): Generator<Subject> {
    for (const [done, path] of files.entries()) {
      vault.progress('Checking', done + 1, files.length);
      const file = toDisk(vault.root, path);
      try {
        const { size } = fs.statSync(file);
        yield {
          path,
          size,
          bytes: size <= Math.min(MAX_READ_BYTES, policy.max_file_mb * 2 ** 20) ? fs.readFileSync(file) : null,
        };
      } catch (error) {
        unreadable.push({
          path,
          line: 1,
          rule: 'unreadable',
          severity: 'warning',
          message: `skipped: the file cannot be read (${codeOf(error)})`,
        });
      }
    }
  }
  // The settings count even where a pattern hides their files.
  const hidden = [SETTINGS_FILE, POLICY_FILE].filter((file) => !files.includes(file));
  unreadable.push(...(await import('../../../core/settings/problems.js')).settingsProblemsIn(vault.root, hidden));
  const problems = await judge(subjects(), {
    policy,
    errorsOnly: false,
    withIndex: (query) => vault.index.read(query, { refresh }),
  });
  return [
    ...unreadable,
    ...(await exceptInLfs(vault.root, problems)),
    ...(await brokenAcross(vault, policy, otherVaults)),
  ];
}

async function brokenAcross(vault: Vault, policy: Policy, otherVaults: OtherVaults): Promise<Problem[]> {
  const severity = levelOf(policy, 'broken-link');
  if (severity === 'off') return [];
  const sql = `SELECT path AS "from", line, kind, target FROM links JOIN notes USING (file) WHERE instr(target, ':') ORDER BY path, place`;
  const links = await vault.index.read(
    (db) =>
      db.all<StoredLink>(sql).filter((link) => splitVault(link.target) && !new LinkGraph(db).resolve(link.from, link)),
    { refresh: false },
  );
  if (links.length === 0) return [];
  const found = await otherVaults(links.map(({ target }) => target));
  return links.flatMap(({ from: path, line, target }): Problem[] =>
    found.has(target) && found.get(target)?.path !== null
      ? []
      : [{ path, line, rule: 'broken-link', severity, message: `nothing in the vault is called "${target}"` }],
  );
}
