import fs from 'node:fs';
import { crypto } from '../../../core/hash.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { exactPath } from '../../../core/vault/name-bytes.js';

/** A larger file is never held in memory, and never merged. */
export const LARGE_BYTES = 64 * 1024 * 1024;
const CHUNK_BYTES = 1024 * 1024;

/** A name that this disk cannot hold is not there. */
export function statIfReadable(file: string): fs.Stats | undefined {
  try {
    return statIfPresent(file);
  } catch {
    return undefined;
  }
}

export const isLarge = (file: string | undefined): boolean =>
  file !== undefined && (statIfReadable(file)?.size ?? 0) > LARGE_BYTES;

/** Two links are the same when they lead to one place. */
export function sameContent(a: string, b: string | undefined): boolean {
  const [first, second] = [a, b].map((file) => (file === undefined ? undefined : statIfReadable(file)));
  if (b === undefined || !first || !second || first.size !== second.size) return false;
  if (first.isSymbolicLink() && second.isSymbolicLink())
    return fs.readlinkSync(exactPath(a)) === fs.readlinkSync(exactPath(b));
  if (!first.isFile() || !second.isFile()) return false;
  const descriptors: number[] = [];
  try {
    for (const file of [a, b]) descriptors.push(fs.openSync(exactPath(file), 'r'));
    for (let at = 0; at < first.size; at += CHUNK_BYTES) {
      const [x, y] = descriptors.map((descriptor) => {
        const chunk = Buffer.alloc(Math.min(CHUNK_BYTES, first.size - at));
        return chunk.subarray(0, fs.readSync(descriptor, chunk, 0, chunk.length, at));
      }) as [Buffer, Buffer];
      if (!x.equals(y)) return false;
    }
    return true;
  } finally {
    for (const descriptor of descriptors) fs.closeSync(descriptor);
  }
}

/** Whether git holds these very bytes under the id, with no conversion. */
export function isStoredAs(file: string, id: string): boolean {
  if (!statIfReadable(file)?.isFile() || isLarge(file)) return false;
  const bytes = fs.readFileSync(exactPath(file));
  const hash = crypto().createHash(id.length === 40 ? 'sha1' : 'sha256');
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === id;
}
