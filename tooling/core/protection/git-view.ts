import fs from 'node:fs';
import os from 'node:os';
import type { Repository } from '../git/repository.js';
import { ATTRIBUTES_FILE, IGNORE_FILE, isRuleFile } from '../git/rules.js';
import type { GitOptions } from '../git/run.js';
import { readIfPresent } from '../vault/files.js';
import { childOf, diskPath, folderOf } from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';
import type { Transfer } from './guard.js';

/** The folders that hold a path, nearest first, down to the empty one. */
export const foldersAbove = (path: string): string[] =>
  path === '' ? [] : [folderOf(path), ...foldersAbove(folderOf(path))];

/** Asks git in the vault's folder as it will be after a move, since rule files may move along. */
export async function askAfter<T>(
  { top, gitDir, prefix }: Repository,
  files: readonly Transfer[],
  ask: (cwd: string, options: GitOptions) => Promise<T>,
): Promise<T> {
  const moving = files.filter(([, to]) => isRuleFile(to));
  if (moving.length === 0) return ask(diskPath(top, prefix), {});
  const folders = new Set(files.flatMap(([, to]) => foldersAbove(prefix + to)));
  const staying = [...folders].flatMap((folder) => [ATTRIBUTES_FILE, IGNORE_FILE].map((name) => childOf(folder, name)));
  const scratch = fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-'));
  try {
    const lay = (from: string, to: string): void => {
      const bytes = readIfPresent(diskPath(top, from));
      if (bytes) writeAtomically(diskPath(scratch, to), bytes, { durable: false });
    };
    for (const file of staying) lay(file, file);
    for (const [from, to] of moving) lay(prefix + from, prefix + to);
    fs.mkdirSync(diskPath(scratch, prefix), { recursive: true });
    return await ask(diskPath(scratch, prefix), { env: { GIT_DIR: gitDir, GIT_WORK_TREE: scratch } });
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
