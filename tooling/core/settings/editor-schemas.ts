import fs from 'node:fs';
import { packageFile } from '../package.js';
import { ensureCacheFolder } from '../vault/cache-folder.js';
import { readIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath } from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';

/** Copies the settings' JSON Schemas into `.cairn/`, where an editor finds them by the same path on every device. */
export function placeEditorSchemas(root: DiskPath): void {
  const built = packageFile('dist', 'schemas');
  for (const name of fs.readdirSync(built)) {
    const bytes = fs.readFileSync(diskPath(built, name));
    const copy = diskPath(ensureCacheFolder(root), name);
    if (!readIfPresent(copy)?.equals(bytes)) writeAtomically(copy, bytes, { durable: false });
  }
}
