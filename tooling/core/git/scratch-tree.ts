// git applies the attributes that it finds in the work tree. To have it apply those of another commit, and to keep a
// kill away from the person's files, it is given a work tree of its own.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { CairnError } from '../errors.js';
import { statIfPresent } from '../vault/files.js';
import { exactPath } from '../vault/name-bytes.js';
import { childOf, type DiskPath, diskPath, folderOf } from '../vault/paths.js';
import { makeFolder } from '../vault/write.js';
import { isRegularFile, parseIndex, type TreeEntry } from './changes.js';
import type { GitConfig } from './config.js';
import { commitOf, readBlobs, updateIndex, writeBlob } from './objects.js';
import type { Repository } from './repository.js';
import { ATTRIBUTES_FILE, filtersOf, IGNORE_FILE, ignoredAmong, ruleFilesOf } from './rules.js';
import { type GitOptions, git, nulList, tryGit } from './run.js';

export interface Converter extends Repository {
  config: GitConfig;
  /** For every git command that may run a filter. */
  env: NodeJS.ProcessEnv;
  /** A new empty folder, which the caller removes. */
  newFolder(): DiskPath;
}

export interface Unpacked {
  /** Where git has written the files. */
  folder: DiskPath;
  /** Why some are missing. */
  failures: Map<string, string>;
}

/** These would reach back into the real work tree, or leave files out. */
const PLAIN_TREE = [
  'core.fsmonitor=false',
  'core.splitIndex=false',
  'core.sparseCheckout=false',
  'index.sparse=false',
  'submodule.recurse=false',
  'core.safecrlf=false',
  'core.longpaths=true',
];
const AT_HOME = 'cd "$CAIRN_TOP" || exit; unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE;';
/** After so many files a filter counts as out of order, as when its server cannot be reached. */
const MAX_FAILURES = 8;

/** Converts files between their stored form and their form on disk, by one set of rule files. */
export class ScratchTree {
  private readonly rules = new Map<string, TreeEntry>();
  private readonly seenFolders = new Set<string>();
  private readonly knownFilters = new Map<string, string | undefined>();
  private readonly ruleFolder: DiskPath;
  private tracked: Map<string, unknown> | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  /** A rule file that git does not track applies too, unless `ruleFiles` has null for it. */
  constructor(
    private readonly converter: Converter,
    private readonly ruleFiles: ReadonlyMap<string, TreeEntry | null>,
  ) {
    this.ruleFolder = converter.newFolder();
  }

  static async of(converter: Converter, tree: string | null): Promise<ScratchTree> {
    return new ScratchTree(converter, tree ? await ruleFilesOf(converter.top, tree) : new Map());
  }

  async filters(paths: readonly string[]): Promise<Map<string, string>> {
    const unknown = paths.filter((path) => !this.knownFilters.has(path));
    const found = await filtersOf(await this.withRulesFor(unknown), unknown, this.options(this.ruleFolder));
    for (const path of unknown) this.knownFilters.set(path, found.get(path));
    return new Map(
      paths.flatMap((path): [string, string][] => {
        const filter = this.knownFilters.get(path);
        return filter === undefined ? [] : [[path, filter]];
      }),
    );
  }

  async ignored(paths: readonly string[]): Promise<Set<string>> {
    return new Set((await ignoredAmong(await this.withRulesFor(paths), paths, this.options(this.ruleFolder))).keys());
  }

  /** A folder that holds the rule files which bear on these paths. */
  withRulesFor(paths: readonly string[]): Promise<DiskPath> {
    const done = this.queue.then(() => this.layRules(paths)).then(() => this.ruleFolder);
    this.queue = done;
    return done;
  }

  /** Has git check files out. One that it cannot write stops no other. */
  async unpack(entries: ReadonlyMap<string, TreeEntry>): Promise<Unpacked> {
    await this.withRulesFor([...entries.keys()]);
    const failures = new Map<string, string>();
    for (let round = 1; ; round++) {
      const wanted = [...entries].filter(([path]) => !failures.has(path));
      const folder = this.converter.newFolder();
      if (wanted.length === 0) return { folder, failures };
      const options = await this.withIndex(folder, wanted, 'smudge');
      const tree = await git(folder, ['write-tree', '--missing-ok'], options);
      // Unlike checkout-index, this lets Git LFS and a partial clone fetch everything at once.
      const { code, stderr } = await tryGit(folder, ['read-tree', '--reset', '-u', tree], options);
      const paths = wanted.map(([path]) => path);
      if (code === 0) {
        for (const path of paths.filter((one) => !statIfPresent(diskPath(folder, one))))
          failures.set(path, 'git allows no such name here');
        return { folder, failures };
      }
      const named = round < MAX_FAILURES || !/filter/.test(stderr) ? failedIn(stderr, paths) : [];
      const failed = named.length > 0 ? named : [...(await this.filters(paths)).keys()];
      if (failed.length === 0 || /No space left|quota/.test(stderr))
        throw new CairnError('git-failed', `git could not write the files: ${stderr}`);
      for (const path of failed) failures.set(path, reasonIn(stderr));
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }

  /** The bytes that a stored file has on disk. */
  async read(path: string, entry: TreeEntry): Promise<Buffer> {
    const { folder, failures } = await this.unpack(new Map([[path, { ...entry, mode: '100644' }]]));
    const failure = failures.get(path);
    if (failure !== undefined) throw new CairnError('git-failed', `git cannot check out ${path}: ${failure}`);
    return fs.readFileSync(exactPath(diskPath(folder, path)));
  }

  /** The ids that the files in a folder would be stored under. `entries` are their earlier versions, by which git chooses line ends. */
  async pack(
    folder: DiskPath,
    entries: ReadonlyMap<string, TreeEntry>,
    flag: '--add' | '--info-only',
  ): Promise<Map<string, TreeEntry>> {
    if (entries.size === 0) return new Map();
    await this.withRulesFor([...entries.keys()]);
    const options = await this.withIndex(folder, [...entries], 'clean');
    await git(folder, ['update-index', flag, '-z', '--stdin'], { ...options, input: nulList(entries.keys()) });
    return parseIndex(await git(folder, ['ls-files', '-z', '--stage'], options));
  }

  /** Stores bytes as `git add` would at this path, and returns their id. */
  async write(path: string, earlier: TreeEntry, bytes: Buffer): Promise<string> {
    const folder = this.converter.newFolder();
    writeInto(folder, path, bytes);
    return (await this.pack(folder, new Map([[path, earlier]]), '--add')).get(path)?.id ?? '';
  }

  private async withIndex(
    folder: DiskPath,
    entries: [string, TreeEntry][],
    direction: 'clean' | 'smudge',
  ): Promise<GitOptions> {
    const { top, config } = this.converter;
    await updateIndex(top, new Map([...this.rules, ...entries]), `${folder}.index`);
    // A filter may name a script by a relative path, or look for its key, so it runs where git would run it.
    const filters = config.namesIn('filter').flatMap((name) =>
      [direction, 'process'].flatMap((key) => {
        const command = config.get(`filter.${name}.${key}`);
        return command ? [`filter.${name}.${key}=${AT_HOME} ${command}`] : [];
      }),
    );
    return this.options(folder, [...filters, ...config.requiredFilters(direction)]);
  }

  private options(folder: DiskPath, config: string[] = []): GitOptions {
    const { top, gitDir, env } = this.converter;
    return {
      config: [...PLAIN_TREE, ...config],
      env: { ...env, CAIRN_TOP: top, GIT_DIR: gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: `${folder}.index` },
    };
  }

  private async layRules(paths: readonly string[]): Promise<void> {
    const added = new Map<string, TreeEntry>();
    for (const path of paths) {
      for (let folder = folderOf(path); !this.seenFolders.has(folder); folder = folderOf(folder)) {
        this.seenFolders.add(folder);
        for (const file of [ATTRIBUTES_FILE, IGNORE_FILE].map((name) => childOf(folder, name))) {
          const entry = this.ruleFiles.has(file) ? this.ruleFiles.get(file) : await this.untracked(file);
          if (isRegularFile(entry)) added.set(file, entry);
        }
      }
    }
    const contents = await readBlobs(
      this.converter.top,
      [...added.values()].map(({ id }) => id),
    );
    for (const [at, [file, entry]] of [...added].entries()) {
      writeInto(this.ruleFolder, file, contents[at] ?? Buffer.alloc(0));
      this.rules.set(file, entry);
    }
  }

  private async untracked(file: string): Promise<TreeEntry | null> {
    const { top } = this.converter;
    if (!statIfPresent(diskPath(top, file))?.isFile()) return null;
    this.tracked ??= (await commitOf(top, 'HEAD')) ? await ruleFilesOf(top, 'HEAD') : new Map();
    if (this.tracked.has(file)) return null;
    return { mode: '100644', id: await writeBlob(top, fs.readFileSync(exactPath(diskPath(top, file)))) };
  }
}

function writeInto(folder: DiskPath, path: string, bytes: Buffer): void {
  makeFolder(dirname(diskPath(folder, path)));
  fs.writeFileSync(exactPath(diskPath(folder, path)), bytes);
}

function failedIn(stderr: string, paths: readonly string[]): string[] {
  const complaint =
    /^(?:fatal: (.+): smudge filter .+ failed|error: unable to (?:create|write) \w+ (.+): .+|fatal: cannot create directory at '(.+)': .+|error: '(.+)' was not filtered properly|error: cannot stat '(.+)': .+)$/gm;
  const named = [...stderr.matchAll(complaint)].map((match) => match.slice(1).join(''));
  return paths.filter((path) => named.some((name) => path === name || path.startsWith(`${name}/`)));
}

/** A filter's own complaint comes first, and says more than git's. */
export function reasonIn(stderr: string): string {
  const lines = stderr.split(/[\r\n]+/).filter((line) => !/^(?:Downloading|Filtering|hint:|warning:|$)/.test(line));
  return (lines[0] ?? stderr)
    .replace(/^(?:error|fatal): /, '')
    .replaceAll(`${AT_HOME} `, '')
    .slice(0, 300);
}
