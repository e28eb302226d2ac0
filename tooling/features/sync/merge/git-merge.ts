import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';

/** git's own line merge. Null for a conflict, and for a binary file. With `--union`, both sides of a conflict are kept. */
export function mergeByGit(
  [base, a, b]: readonly [Buffer | null, Buffer, Buffer],
  newFolder: (() => DiskPath) | undefined,
  ...flags: string[]
): Buffer | null {
  const cwd = newFolder?.() ?? fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-'));
  try {
    for (const [name, bytes] of Object.entries({ base, a, b })) fs.writeFileSync(diskPath(cwd, name), bytes ?? '');
    const files = ['a', 'base', 'b'].map((name) => diskPath(cwd, name));
    const { status } = spawnSync('git', ['merge-file', '--quiet', ...flags, ...files], { windowsHide: true });
    return status === 0 ? fs.readFileSync(diskPath(cwd, 'a')) : null;
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
