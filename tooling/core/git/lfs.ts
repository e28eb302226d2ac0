// Git LFS stores a short pointer in a file's place, and keeps the contents beside the repository.
import { type DiskPath, diskPath } from '../vault/paths.js';
import type { GitConfig } from './config.js';
import { commonDirOf } from './identity.js';
import type { Repository } from './repository.js';

export interface LfsPointer {
  id: string;
  size: number;
}

const MAX_POINTER_BYTES = 1024;
const POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:([\da-f]{64})\nsize (\d+)\n$/;

export function parsePointer(bytes: Buffer): LfsPointer | null {
  const text = bytes.length <= MAX_POINTER_BYTES ? bytes.toString('latin1').replaceAll('\r', '') : '';
  const [, id, size] = POINTER.exec(text) ?? [];
  return id ? { id, size: Number(size) } : null;
}

/** Where this device keeps the contents, if it has them. */
export function lfsFileOf(repository: Repository, config: GitConfig, { id }: LfsPointer): DiskPath {
  const storage = diskPath(commonDirOf(repository), config.get('lfs.storage') ?? 'lfs');
  return diskPath(storage, 'objects', id.slice(0, 2), id.slice(2, 4), id);
}
