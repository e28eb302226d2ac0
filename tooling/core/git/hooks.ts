import fs from 'node:fs';
import { CairnError } from '../errors.js';
import { packageFile } from '../package.js';
import { readIfPresent, statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath } from '../vault/paths.js';
import { addMissingLines, writeAtomically } from '../vault/write.js';
import type { GitConfig } from './config.js';
import type { Repository } from './repository.js';
import { git, gitOrNull } from './run.js';

const CLIENT_HOOKS = ['pre-commit', 'pre-push', 'post-merge', 'post-checkout'];
const SHARED_SCRIPT = 'cairn.sh';
// A driver that merely failed would leave our side in the file, looking merged. So git's own merge steps in, and
// gives its verdict. A status above 128, which it has for a binary file, would make git give up the whole merge.
const MERGE_DRIVER = `(. "$(git rev-parse --git-path hooks)/${SHARED_SCRIPT}" && run_cairn merge-driver -- %O %A %B %P) || git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B || exit 1`;
/** The files that Cairn merges better than git. Any other is left to git. */
const DRIVEN = [
  '*.[mM][dD]',
  '*.markdown',
  '*.locus',
  '*.canvas',
  '.obsidian*/**/*.json',
  'cairn.yaml',
  'policy.yaml',
  '.gitignore',
  '.gitattributes',
];
const MARK = '# Installed by Cairn.';

/** Where git looks for hooks, which `core.hooksPath` may have moved. */
async function hooksFolder(top: DiskPath): Promise<DiskPath> {
  return diskPath(top, await git(top, ['rev-parse', '--git-path', 'hooks']));
}

async function hookedVaults(top: string): Promise<string[]> {
  return (await gitOrNull(top, ['config', '--local', '--get-all', 'cairn.vault']))?.split('\n') ?? [];
}

/** How `git config cairn.vault` and the hooks name a vault. */
export const vaultEntry = ({ prefix }: { prefix: string }): string => prefix.slice(0, -1) || '.';

export interface InstalledHooks {
  hooks: string[];
  /** Where they are. `core.hooksPath` may name a folder that is tracked, or shared by other repositories. */
  hooksFolder: string;
}

/** Installs the hooks and the merge driver for this vault. */
export async function installHooks(repository: Repository): Promise<InstalledHooks> {
  const { top } = repository;
  if (!(await hookedVaults(top)).includes(vaultEntry(repository))) {
    await git(top, ['config', '--local', '--add', 'cairn.vault', vaultEntry(repository)]);
  }
  const installed = await copyHooks(top, CLIENT_HOOKS);
  await installMergeDriver(repository);
  return installed;
}

/** Adds to the vaults that a server has seen, as prefixes, and returns them all. */
export async function rememberVaults(gitDir: string, prefixes: readonly string[]): Promise<string[]> {
  const known = await hookedVaults(gitDir);
  const added = prefixes.map((prefix) => vaultEntry({ prefix })).filter((entry) => !known.includes(entry));
  for (const entry of added) await gitOrNull(gitDir, ['config', '--local', '--add', 'cairn.vault', entry]);
  return [...new Set([...known, ...added])].map((entry) => (entry === '.' ? '' : `${entry}/`));
}

export async function installServerHook(folder: DiskPath): Promise<InstalledHooks> {
  if ((await gitOrNull(folder, ['rev-parse', '--is-bare-repository'])) !== 'true') {
    throw new CairnError(
      'not-a-repository',
      `${folder} is not a bare repository. Run this in the one that your devices push to.`,
    );
  }
  return copyHooks(diskPath(await git(folder, ['rev-parse', '--absolute-git-dir'])), ['pre-receive']);
}

/** A hook that was there is renamed, and Cairn's runs it too. */
async function copyHooks(top: DiskPath, hooks: readonly string[]): Promise<InstalledHooks> {
  await git(top, ['config', '--local', 'cairn.node', process.execPath]);
  await git(top, ['config', '--local', 'cairn.script', packageFile('dist', 'cairn.cjs')]);
  const folder = await hooksFolder(top);
  for (const name of [SHARED_SCRIPT, ...hooks]) {
    const file = diskPath(folder, name);
    if (statIfPresent(file) && !isOurs(file)) setAside(file);
    // A checkout on Windows may have given the script CRLF line ends, which sh cannot run.
    const script = fs.readFileSync(packageFile('hooks', name), 'utf8').replaceAll('\r\n', '\n');
    writeAtomically(file, script, { mode: 0o755 });
  }
  return { hooks: [...hooks], hooksFolder: folder };
}

/** The attribute goes in `.git/info`, not in a tracked file, since the driver exists only where it is installed. */
async function installMergeDriver({ top, prefix }: Repository): Promise<void> {
  await git(top, ['config', '--local', 'merge.cairn.name', 'Cairn: merges notes by their meaning']);
  await git(top, ['config', '--local', 'merge.cairn.driver', MERGE_DRIVER]);
  const file = diskPath(top, await git(top, ['rev-parse', '--git-path', 'info/attributes']));
  const lineFor = (pattern: string): string =>
    `${JSON.stringify(`/${prefix.replace(/[*?[\\]/g, '\\$&')}${pattern}`)} merge=cairn`;
  // The first release gave the driver every file.
  const old = prefix === '' ? '* merge=cairn' : lineFor('**');
  const lines = readIfPresent(file)?.toString().split('\n') ?? [];
  if (lines.some((line) => line.trim() === old))
    writeAtomically(file, lines.filter((line) => line.trim() !== old).join('\n'));
  addMissingLines(
    file,
    DRIVEN.map((pattern) => lineFor(`**/${pattern}`)),
  );
  // Without a choice between merging and rebasing, a plain `git pull` refuses to do either.
  const hasChoice = await gitOrNull(top, ['config', '--get-regexp', '^pull\\.(rebase|ff)$']);
  if (prefix === '' && hasChoice === null) await git(top, ['config', '--local', 'pull.rebase', 'false']);
}

/** Replaces the hooks and the driver that an earlier release installed. What the person has removed stays removed. */
export async function renewHooks(repository: Repository, config: GitConfig): Promise<void> {
  const driver = config.get('merge.cairn.driver');
  if (!driver?.includes(SHARED_SCRIPT) || driver === MERGE_DRIVER) return;
  const folder = await hooksFolder(repository.top);
  const ours = CLIENT_HOOKS.filter((name) => isOurs(diskPath(folder, name)));
  if (ours.length > 0) await copyHooks(repository.top, ours);
  for (const entry of config.all('cairn.vault'))
    await installMergeDriver({ ...repository, prefix: entry === '.' ? '' : `${entry}/` });
}

export async function hasHooks(repository: Repository): Promise<boolean> {
  const [folder, vaults] = await Promise.all([hooksFolder(repository.top), hookedVaults(repository.top)]);
  return vaults.includes(vaultEntry(repository)) && CLIENT_HOOKS.every((name) => isOurs(diskPath(folder, name)));
}

function isOurs(file: DiskPath): boolean {
  return readIfPresent(file)?.includes(MARK) ?? false;
}

function setAside(file: DiskPath): void {
  const content = readIfPresent(file);
  for (let number = 1; ; number++) {
    const place = `${file}.before-cairn${number === 1 ? '' : `-${number}`}`;
    // A hook manager that wrote the same hook again must not run twice.
    if (statIfPresent(place) && !(content && readIfPresent(place)?.equals(content))) continue;
    fs.renameSync(file, place);
    return;
  }
}
