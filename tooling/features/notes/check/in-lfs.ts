import fs from 'node:fs';
import { GitConfig } from '../../../core/git/config.js';
import { findRepository } from '../../../core/git/repository.js';
import { filtersOf } from '../../../core/git/rules.js';
import type { Problem } from '../../../core/problem.js';
import { statIfPresent } from '../../../core/vault/files.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { MAX_READ_BYTES } from './checked-file.js';

const MAX_BINARY_BYTES = 16 * 1024 * 1024;

/** For files on disk. One that goes to Git LFS is never too large. */
export async function exceptInLfs(root: DiskPath, problems: Problem[]): Promise<Problem[]> {
  const large = problems.filter(({ rule }) => rule === 'too-large').map(({ path }) => path);
  if (large.length === 0 || !findRepository(root)) return problems;
  if (!(await GitConfig.read(root)).canFilter('lfs', 'clean')) return problems;
  const filters = await filtersOf(root, large);
  return problems.filter(({ rule, path }) => rule !== 'too-large' || filters.get(path) !== 'lfs');
}

/** Null for what this device does not have, and for a large film or the like, which would take long to search. */
export function readLfsFile(file: DiskPath): Buffer | null {
  const size = statIfPresent(file)?.size;
  if (size === undefined || size > MAX_READ_BYTES || (size > MAX_BINARY_BYTES && startsAsBinary(file))) return null;
  return fs.readFileSync(file);
}

function startsAsBinary(file: DiskPath): boolean {
  const start = Buffer.alloc(8000);
  const descriptor = fs.openSync(file, 'r');
  try {
    fs.readSync(descriptor, start);
  } finally {
    fs.closeSync(descriptor);
  }
  return start.includes(0);
}
