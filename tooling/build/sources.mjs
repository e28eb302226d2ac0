// The build scripts are plain JavaScript, because they run before anything is installed.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** One hash of the names and contents of these files and folders. */
export function hashOf(...entries) {
  const hash = createHash('sha256');
  const add = (entry) => {
    const file = path.join(root, entry);
    if (!fs.statSync(file).isDirectory()) hash.update(entry).update(fs.readFileSync(file));
    else for (const name of fs.readdirSync(file).sort()) if (!name.startsWith('.')) add(`${entry}/${name}`);
  };
  entries.forEach(add);
  return hash.digest('hex');
}

export function sourceHash() {
  return hashOf('tooling', 'site', 'vault/queries', 'astro.config.mjs', 'package.json', 'package-lock.json');
}
