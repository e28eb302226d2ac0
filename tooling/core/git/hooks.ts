import fs from 'node:fs';
import { packageFile } from '../package.js';
import { readIfPresent, statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath } from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';
import type { Repository } from './repository.js';
import { git, gitOrNull } from './run.js';

const CLIENT_HOOKS = ['pre-commit'];
const SHARED_SCRIPT = 'cairn.sh';
const MARK = '# Installed by Cairn.';

/** Where git looks for hooks, which `core.hooksPath` may have moved. */
async function hooksFolder(top: DiskPath): Promise<DiskPath> {
  return diskPath(top, await git(top, ['rev-parse', '--git-path', 'hooks']));
}

async function hookedVaults(top: DiskPath): Promise<string[]> {
  return (await gitOrNull(top, ['config', '--local', '--get-all', 'cairn.vault']))?.split('\n') ?? [];
}

const vaultEntry = ({ prefix }: Repository): string => prefix.slice(0, -1) || '.';

/** Installs Cairn's hooks for this vault. A hook that was there is renamed, and Cairn's runs it first. */
export async function installHooks(repository: Repository): Promise<{ hooks: string[]; hooksFolder: string }> {
  const { top } = repository;
  await git(top, ['config', '--local', 'cairn.node', process.execPath]);
  await git(top, ['config', '--local', 'cairn.script', packageFile('dist', 'cairn.cjs')]);
  if (!(await hookedVaults(top)).includes(vaultEntry(repository))) {
    await git(top, ['config', '--local', '--add', 'cairn.vault', vaultEntry(repository)]);
  }
  const folder = await hooksFolder(top);
  for (const name of [SHARED_SCRIPT, ...CLIENT_HOOKS]) {
    const file = diskPath(folder, name);
    if (statIfPresent(file) && !isOurs(file)) setAside(file);
    // A checkout on Windows may have given the script CRLF line ends, which sh cannot run.
    const script = fs.readFileSync(packageFile('hooks', name), 'utf8').replaceAll('\r\n', '\n');
    writeAtomically(file, script, { mode: 0o755 });
  }
  return { hooks: [...CLIENT_HOOKS], hooksFolder: folder };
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
