import fs from 'node:fs';
import os from 'node:os';
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CairnError } from '../../../core/errors.js';
import { type Guard, guardedRequest } from '../../../core/net/guarded-request.js';
import { readDevice, updateDevice } from '../../../core/vault/device.js';
import { diskPath, expandHome, fromDisk, isNotePath, realPath, stemOf } from '../../../core/vault/paths.js';
import { asMainFile, MAIN_FILE, MAX_FILE_BYTES, type TreeEntry, walk } from '../package.js';
import { fetchTree, localTree } from './git-source.js';

/** A place that holds skills, as a tree of files. */
export interface Source {
  /** How to find it again. */
  address: string;
  ref?: string;
  commit?: string;
  /** What a skill at its top is called, if it does not say. */
  name: string;
  /** The person's own files need no licence, and are only warned about. */
  isOwn: boolean;
  /** The folder that the address itself names. */
  within?: string;
  /** Where its files are on this device. */
  folder?: string;
  entries: TreeEntry[];
}

/** A host that the person has allowed stays allowed on this device, so that an update can reach it. */
export function guardAllowing(hosts: readonly string[], remembers = true): Guard {
  const before = readDevice().allowedHosts ?? [];
  const allowedHosts = [...new Set([...before, ...hosts])];
  if (remembers && allowedHosts.length > before.length) updateDevice({ allowedHosts });
  return { allowedHosts };
}

const single = (read: TreeEntry['read'], size?: number): TreeEntry[] => [{ path: MAIN_FILE, kind: 'file', size, read }];

async function onDisk(given: string, ref: string | undefined): Promise<Source> {
  const home = realPath(diskPath(os.homedir()));
  const named = realPath(diskPath(expandHome(given)));
  if (!fs.existsSync(named)) throw new CairnError('not-found', `There is no file or folder ${given}.`);
  // A SKILL.md is named for its folder's sake, unless that is a folder of other things, such as Downloads.
  const isMain = asMainFile(basename(named)) === MAIN_FILE;
  const hasParts =
    isMain &&
    dirname(named) !== home &&
    fs
      .readdirSync(dirname(named))
      .some(
        (name) =>
          /^(?:scripts|references?|assets|templates|examples)$/.test(name) ||
          (name.includes('.') && name !== basename(named) && fs.readFileSync(named).includes(name)),
      );
  const path = hasParts ? diskPath(dirname(named)) : named;
  const stats = fs.statSync(path);
  // The home folder differs between devices.
  const source = {
    address: fromDisk(home, path) ? `~/${fromDisk(home, path)}` : path,
    name: isMain ? basename(dirname(named)) : stemOf(basename(path)),
    isOwn: true,
    folder: stats.isDirectory() ? path : dirname(path),
  };
  if (ref !== undefined) return { ...source, ref, ...(await localTree(path, ref)) };
  if (!stats.isDirectory()) return { ...source, entries: single(() => fs.readFileSync(path), stats.size) };
  return { ...source, entries: walk(path, (name) => !/^(?:\.git|\.cairn|node_modules)$/.test(name)) };
}

async function download(address: string, guard: Guard): Promise<Source> {
  const raw = address.replace(
    /^https:\/\/github\.com\/([^/]+\/[^/]+)\/blob\//,
    'https://raw.githubusercontent.com/$1/',
  );
  const { status, body } = await guardedRequest(raw, guard, { maxBytes: MAX_FILE_BYTES });
  if (status !== 200) throw new CairnError('remote-failed', `${raw} answered with HTTP ${status}.`);
  const name = new URL(raw).pathname.replace(/\/skill\.md$/i, '');
  return { address, name: stemOf(name) || 'skill', isOwn: false, entries: single(() => body) };
}

/** Opens a file, a folder, a URL or a git repository for as long as `work` runs. */
export async function withSource<T>(
  address: string,
  ref: string | undefined,
  guard: Guard,
  work: (source: Source) => Promise<T>,
): Promise<T> {
  if (/^(?:ssh:|git:|[\w.-]+@[\w.-]+:)/.test(address))
    throw new CairnError(
      'usage',
      'Skills are fetched over https only. Clone the repository yourself, and import that folder.',
    );
  if (!/^[a-z]{2,}:\/\//i.test(address)) return work(await onDisk(address, ref));
  if (!URL.canParse(address)) throw new CairnError('usage', `${address} is not a URL.`);
  const name = basename(new URL(address).pathname, '.git') || 'skill';
  if (address.startsWith('file:'))
    return work({ address, ref, name, isOwn: false, ...(await localTree(fileURLToPath(address), ref)) });
  if (isNotePath(new URL(address).pathname)) return work(await download(address, guard));

  const [, repository = address, branch = ref, within] =
    /^(https:\/\/github\.com\/[^/]+\/[^/]+)\/tree\/([^/]+)\/?(.*)$/.exec(address) ?? [];
  const gitdir = fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-skills-'));
  try {
    return await work({
      address: repository,
      ref: branch,
      within,
      name,
      isOwn: false,
      ...(await fetchTree(repository, branch, guard, gitdir)),
    });
  } finally {
    fs.rmSync(gitdir, { recursive: true, force: true });
  }
}
