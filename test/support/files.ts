import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { openVault } from '../../tooling/index.js';

/** A new folder, with a space in its path. */
export function folderWith(files = {}) {
  return write(fs.mkdtempSync(path.join(process.env.CAIRN_TEST_SCRATCH, 'a folder-')), files);
}

export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
  return root;
}

export const read = (root, name) => fs.readFileSync(path.join(root, name), 'utf8');
export const exists = (root, name) => fs.existsSync(path.join(root, name));
export const remove = (root, name) => fs.rmSync(path.join(root, name), { recursive: true });

export function move(root, from, to) {
  fs.mkdirSync(path.dirname(path.join(root, to)), { recursive: true });
  fs.renameSync(path.join(root, from), path.join(root, to));
}

/** Every file's content by path, apart from git's and the cache. */
export function snapshot(root, encoding = 'latin1') {
  const names = fs
    .readdirSync(root, { recursive: true })
    .filter((name) => !/(?:^|\/)\.(?:git|cairn)(?:\/|$)/.test(name));
  const files = names.sort().filter((name) => fs.lstatSync(path.join(root, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(root, name), encoding)]));
}

export async function opened(root) {
  const vault = await openVault(root);
  onTestFinished(() => vault.close());
  return vault;
}

export const vaultWith = (files) => opened(folderWith(files));

export const found = async (vault, query, options) =>
  (await vault.search(query, options)).results.map((hit) => hit.path);
export const listed = async (vault, options) => (await vault.list(options)).notes.map((note) => note.path);
