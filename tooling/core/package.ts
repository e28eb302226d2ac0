import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

let root: string | undefined;

/** A file of the installed package. Source and bundles sit at different depths, so the root is searched for. */
export function packageFile(...segments: string[]): string {
  if (root === undefined) {
    root = path.dirname(fileURLToPath(import.meta.url));
    while (!fs.existsSync(path.join(root, 'package.json')) && root !== path.dirname(root)) root = path.dirname(root);
  }
  return path.join(root, ...segments);
}

export function packageVersion(): string {
  return (JSON.parse(fs.readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}

/** A hash of the sources that this build was made from. Caches of rendered output are keyed by it. */
export function buildId(): string {
  return fs.readFileSync(packageFile('dist', 'build-id'), 'utf8');
}

/** Under this key the command's launcher offers to load bundles with V8's code cache. */
export const BUNDLE_LOADER = Symbol.for('cairn.loadBundle');

/** Loads a bundle that is kept apart, so that its size slows no command that can do without it. */
export function loadBundle<Module>(name: string): Module {
  const load: (file: string) => Module = Reflect.get(globalThis, BUNDLE_LOADER) ?? createRequire(import.meta.url);
  return load(packageFile('dist', `${name}.cjs`));
}
