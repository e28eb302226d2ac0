import fs from 'node:fs';
import * as z from 'zod';
import { isRegularFile, parseRawDiff, RAW_DIFF } from '../../core/git/changes.js';
import { blobSizes, readBlobs } from '../../core/git/objects.js';
import { inVault, pathspec, requireRepository } from '../../core/git/repository.js';
import { git } from '../../core/git/run.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { defineOperation, refreshField } from '../../core/operation.js';
import type { Problem } from '../../core/problem.js';
import { IgnoreRules } from '../../core/vault/ignore-rules.js';
import { toDisk } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { listFiles } from '../../core/vault/walk.js';
import { type CheckedFile, needsContent, toCheckedFile } from './checked-file.js';
import { RULES } from './rules/index.js';

export interface CheckReport {
  problems: Problem[];
}

export const checkVault = defineOperation(
  'check',
  z.strictObject({
    staged: z.boolean().default(false).describe('Check what is staged for commit'),
    refresh: refreshField,
  }),
  async (vault, { staged, refresh }): Promise<CheckReport> => ({
    problems: await (staged ? checkStaged(vault, refresh) : applyRules(vault, () => filesOnDisk(vault), refresh)),
  }),
);

/** Judges the bytes in git's index, which may differ from those on disk. */
export async function checkStaged(vault: Vault, refresh = true): Promise<Problem[]> {
  const repository = requireRepository(vault.root);
  const rules = new IgnoreRules(vault.root, vault.settings().ignore);
  const changes = parseRawDiff(
    await git(repository.top, ['diff', '--cached', ...RAW_DIFF, '--', pathspec(repository)]),
  );
  const staged = changes.flatMap(({ path: full, after }) => {
    const path = inVault(repository, full);
    return path && isRegularFile(after) && !rules.ignores(path, false) ? [{ path, id: after.id }] : [];
  });
  if (staged.length === 0) return [];
  const sizes = await blobSizes(
    repository.top,
    staged.map(({ id }) => id),
  );
  const ids = staged.filter(({ path }, at) => needsContent(path, sizes[at] ?? 0)).map(({ id }) => id);
  const contents = new Map((await readBlobs(repository.top, ids)).map((bytes, at) => [ids[at], bytes]));
  function* files(): Generator<CheckedFile> {
    for (const [at, { path, id }] of staged.entries()) yield toCheckedFile(path, sizes[at] ?? 0, contents.get(id));
  }
  return applyRules(vault, files, refresh);
}

function* filesOnDisk(vault: Vault): Generator<CheckedFile> {
  for (const path of listFiles(vault.root, new IgnoreRules(vault.root, vault.settings().ignore)).files.sort()) {
    const file = toDisk(vault.root, path);
    const { size } = fs.statSync(file);
    yield toCheckedFile(path, size, needsContent(path, size) ? fs.readFileSync(file) : undefined);
  }
}

function applyRules(vault: Vault, files: () => Iterable<CheckedFile>, refresh: boolean): Promise<Problem[]> {
  return vault.index.read(
    (db) => {
      const context = { links: new LinkGraph(db) };
      const problems: Problem[] = [];
      for (const file of files()) {
        const found = RULES.flatMap(({ name, severity, check }) =>
          check(file, context).map(({ line, message }) => ({ line, rule: name, severity, message })),
        );
        for (const finding of [...file.findings, ...found].sort((a, b) => a.line - b.line))
          problems.push({ path: file.path, ...finding });
      }
      return problems;
    },
    { refresh },
  );
}
