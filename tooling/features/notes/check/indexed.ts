// What `check` would find, quickly: only files that changed since the last time are read.

import fs from 'node:fs';
import * as z from 'zod';
import { codeOf, isMissingFile } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import type { Database } from '../../../core/index/database.js';
import { splitVault } from '../../../core/note/link.js';
import { buildId } from '../../../core/package.js';
import type { Problem } from '../../../core/problem.js';
import { otherVaultNames } from '../../../core/settings/settings.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { ensureCacheFolder } from '../../../core/vault/cache-folder.js';
import { readIfPresent, readJsonIfValid } from '../../../core/vault/files.js';
import { diskPath, POLICY_FILE, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { MAX_READ_BYTES, type Subject } from './checked-file.js';
import { exceptInLfs } from './in-lfs.js';
import { levelOf, type Policy, policyOrDefault } from './policy.js';

const problemSchema = z.object({
  path: z.string(),
  line: z.number(),
  rule: z.string(),
  severity: z.enum(['error', 'warning']),
  message: z.string(),
});
const cacheSchema = z.object({ key: z.string(), files: z.array(z.string()), problems: z.array(problemSchema) });

async function inEachFile({ root }: Vault, db: Database, policy: Policy): Promise<Problem[]> {
  const file = diskPath(ensureCacheFolder(root), 'check.json');
  const key = sha256(buildId() + JSON.stringify(policy));
  const cached = cacheSchema.safeParse(readJsonIfValid(file)).data;
  const checked = new Set(cached?.key === key ? cached.files : []);
  const files: string[] = JSON.parse(
    db.column<string>(`SELECT json_group_array(coalesce(hash, stamp) || char(10) || path) FROM files`)[0] ?? '[]',
  );
  const pathOf = (entry: string): VaultPath => entry.slice(entry.indexOf('\n') + 1) as VaultPath;
  const same = new Set(files.filter((entry) => checked.has(entry)).map(pathOf));
  const changed = files.filter((entry) => !checked.has(entry)).map(pathOf);
  const problems: Problem[] = (cached?.problems ?? []).filter(({ path }) => same.has(path as VaultPath));
  if (changed.length === 0) return problems;

  async function* subjects(): AsyncGenerator<Subject> {
    for (const path of changed) {
      // Whoever asked has other work too.
      await new Promise(setImmediate);
      try {
        const { size } = fs.statSync(toDisk(root, path));
        yield {
          path,
          size,
          bytes:
            size <= Math.min(MAX_READ_BYTES, policy.max_file_mb * 2 ** 20) ? fs.readFileSync(toDisk(root, path)) : null,
        };
      } catch (error) {
        if (!isMissingFile(error))
          problems.push({
            path,
            line: 1,
            rule: 'unreadable',
            severity: 'warning',
            message: `skipped: the file cannot be read (${codeOf(error)})`,
          });
      }
    }
  }
  const { judge } = await import('./judge.js');
  const alone: Policy = { ...policy, rules: { ...policy.rules, 'broken-link': 'off', 'duplicate-id': 'off' } };
  for (const problem of await judge(subjects(), {
    policy: alone,
    errorsOnly: false,
    withIndex: async (query) => query(db),
  }))
    problems.push(problem);
  writeAtomically(file, JSON.stringify({ key, files, problems }), { durable: false });
  return problems;
}

/** `broken` are the links that the caller has found to lead nowhere. */
export async function checkIndexed(
  vault: Vault,
  db: Database,
  broken: readonly { path: string; line: number; target: string }[],
): Promise<Problem[]> {
  const policy = policyOrDefault(readIfPresent(toDisk(vault.root, POLICY_FILE)));
  const twins = db.all<{ path: string; id: string; twin: string }>(
    `SELECT a.path, a.id, min(b.path) AS twin FROM notes a JOIN notes b ON a.id = b.id AND a.file != b.file WHERE NOT a.archived AND NOT b.archived GROUP BY a.path`,
  );
  const otherVaults = otherVaultNames(vault.settings());
  const among = [
    ...broken
      .filter(({ target }) => !otherVaults.includes(splitVault(target)?.vault ?? ''))
      .map(({ path, line, target }) => ({
        path,
        line,
        rule: 'broken-link',
        message: `nothing in the vault is called "${target}"`,
      })),
    ...twins.map(({ path, id, twin }) => ({
      path,
      line: 1,
      rule: 'duplicate-id',
      message: `${twin} has the id "${id}" too`,
    })),
  ].flatMap((found): Problem[] => {
    const severity = levelOf(policy, found.rule);
    return severity === 'off' ? [] : [{ ...found, severity, message: redactSecrets(found.message).text }];
  });
  return [...(await exceptInLfs(vault.root, await inEachFile(vault, db, policy))), ...among].sort((a, b) =>
    a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1,
  );
}
