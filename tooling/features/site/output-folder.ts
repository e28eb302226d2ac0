import fs from 'node:fs';
import { dirname } from 'node:path';
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { namesIn, readJsonIfValid, statIfPresent } from '../../core/vault/files.js';
import { childOf, type DiskPath, diskPath } from '../../core/vault/paths.js';
import { SECTION_NAMES } from './urls.js';

const MANIFEST = '.cairn-site.json';
/** Cairn removes stale files from these places only. A `CNAME` or `.git` beside them stays. */
const GENERATED = [
  'notes',
  'folders',
  'files',
  'search',
  'data',
  'assets',
  'feed.xml',
  'sitemap.xml',
  ...SECTION_NAMES,
];

const manifestSchema = z.record(z.string(), z.string()).catch({});

/** The folder that a site is written to. It knows what each file was made from, and skips those that are current. */
export class OutputFolder {
  private readonly before: Record<string, string>;
  private readonly after = new Map<string, string>();

  constructor(readonly folder: DiskPath) {
    const found = fs.statSync(folder, { throwIfNoEntry: false });
    const entries = found?.isDirectory() ? fs.readdirSync(folder) : [];
    const isForeign = !entries.includes(MANIFEST) && entries.some((name) => !name.startsWith('.') && name !== 'CNAME');
    if (found?.isFile() || isForeign) {
      throw new CairnError(
        'unsafe-output',
        `${folder} holds files that Cairn did not write. Give --out a new or empty folder.`,
      );
    }
    fs.mkdirSync(folder, { recursive: true });
    this.before = manifestSchema.parse(readJsonIfValid(diskPath(folder, MANIFEST)));
    // After a build that is killed, the next must trust no file.
    fs.writeFileSync(diskPath(folder, MANIFEST), '{}');
  }

  /** Calls `write` unless the file was made from the same `inputs`. Returns whether it did. */
  async put(path: string, inputs: string, write: (file: DiskPath) => Promise<void> | void): Promise<boolean> {
    const file = diskPath(this.folder, path);
    const hash = sha256(inputs).slice(0, 20);
    const isCurrent = this.before[path] === hash && statIfPresent(file);
    if (!isCurrent) {
      fs.mkdirSync(dirname(file), { recursive: true });
      await write(file);
    }
    this.after.set(path, hash);
    return !isCurrent;
  }

  finish(): void {
    const kept = new Set([...this.after.keys()].map((path) => path.normalize()));
    this.mendCase(kept);
    for (const folder of GENERATED) this.prune(folder, kept);
    const manifest = Object.fromEntries([...this.after].sort(([a], [b]) => (a < b ? -1 : 1)));
    fs.writeFileSync(diskPath(this.folder, MANIFEST), JSON.stringify(manifest));
  }

  /** On a disk that ignores case, a page whose name changed only in case was written under its old spelling. */
  private mendCase(kept: ReadonlySet<string>): void {
    const gone = Object.keys(this.before).filter((path) => !kept.has(path.normalize()));
    if (gone.length === 0) return;
    const byLowerCase = new Map([...kept].map((path) => [path.toLowerCase(), path]));
    const inodeOf = (path: string): number | undefined => statIfPresent(diskPath(this.folder, path))?.ino;
    for (const old of gone) {
      const renamed = byLowerCase.get(old.normalize().toLowerCase());
      if (!renamed || inodeOf(old) !== inodeOf(renamed)) continue;
      const names = renamed.split('/');
      for (const [at, name] of old.split('/').entries()) {
        const parent = diskPath(this.folder, ...names.slice(0, at));
        if (name !== names[at]) fs.renameSync(diskPath(parent, name), diskPath(parent, names[at] ?? name));
      }
    }
  }

  /** Returns whether anything is left at `path`. */
  private prune(path: string, kept: ReadonlySet<string>): boolean {
    if (kept.has(path.normalize())) return true;
    const file = diskPath(this.folder, path);
    if (namesIn(file).filter((name) => this.prune(childOf(path, name), kept)).length > 0) return true;
    fs.rmSync(file, { force: true, recursive: true });
    return false;
  }
}
