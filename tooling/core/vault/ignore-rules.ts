import fs from 'node:fs';
import ignore, { type Ignore } from 'ignore';
import { readIfPresent } from './files.js';
import { type DiskPath, diskPath, folderOf, foldersUpFrom, fromDisk, nameOf, type VaultPath } from './paths.js';

/** One `.gitignore`. `rebase` turns a vault path into the path that its patterns speak of. */
interface Layer {
  patterns: Ignore;
  rebase: (path: string) => string;
}

/** Hidden names, installed packages, and what Vim, Emacs, Office and JetBrains editors write while saving. */
const NEVER_INDEXED = /^(?:\.|~\$|#.*#$|node_modules$|4913$)|(?:~|\.sw[a-px]|\.tmp|\.crswap|___jb_\w+___)$/;

function compile(patterns: string | readonly string[]): Ignore {
  return ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
}

function compileFile(file: string): Ignore | undefined {
  const bytes = readIfPresent(file);
  return bytes ? compile(bytes.toString()) : undefined;
}

/** Decides which files belong to the vault. It remembers what it read, so make a new one to see changed rules. */
export class IgnoreRules {
  private readonly setting: Ignore | undefined;
  private readonly layers = new Map<string, Layer[]>();

  constructor(
    private readonly root: DiskPath,
    setting: readonly string[],
  ) {
    this.setting = setting.length > 0 ? compile(setting) : undefined;
  }

  /** For an entry of a folder that is itself not ignored. */
  ignoresEntry(path: VaultPath, isFolder: boolean): boolean {
    if (NEVER_INDEXED.test(nameOf(path))) return true;
    const subject = isFolder ? `${path}/` : path;
    if (this.setting?.ignores(subject)) return true;
    for (const { patterns, rebase } of this.layersOf(folderOf(path))) {
      const { ignored, unignored } = patterns.test(rebase(subject));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  ignores(path: VaultPath, isFolder: boolean): boolean {
    return path !== '' && (this.ignores(folderOf(path), true) || this.ignoresEntry(path, isFolder));
  }

  /** The rules for a folder's entries, nearest first. A caller that has listed the folder can save a read. */
  layersOf(folder: VaultPath, mayHaveRules = true): Layer[] {
    let layers = this.layers.get(folder);
    if (layers) return layers;
    layers = folder === '' ? this.outerLayers() : this.layersOf(folderOf(folder));
    const patterns = mayHaveRules ? compileFile(diskPath(this.root, folder, '.gitignore')) : undefined;
    if (patterns)
      layers = [{ patterns, rebase: (path) => path.slice(folder === '' ? 0 : folder.length + 1) }, ...layers];
    this.layers.set(folder, layers);
    return layers;
  }

  /** The rules of the repository around the vault, unless they hide the vault as a whole. */
  private outerLayers(): Layer[] {
    const folders = foldersUpFrom(this.root);
    const top = folders.findIndex((folder) => fs.existsSync(diskPath(folder, '.git')));
    return folders.slice(1, top + 1).flatMap((folder) => {
      const patterns = compileFile(diskPath(folder, '.gitignore'));
      const prefix = `${fromDisk(folder, this.root)}/`;
      return patterns && !patterns.ignores(prefix) ? [{ patterns, rebase: (path: string) => prefix + path }] : [];
    });
  }
}
