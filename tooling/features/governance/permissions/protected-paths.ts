// The files that are guarded whatever the rules say.

import { existsSync } from 'node:fs';
import os from 'node:os';
import { CLIENT_NAMES, clientFolder } from '../../../core/client-folders.js';
import { commonDirOf } from '../../../core/git/identity.js';
import { findRepository } from '../../../core/git/repository.js';
import { isLockedOnDisk } from '../../../core/protection/locked-files.js';
import { deviceCacheFolder, deviceFile } from '../../../core/vault/device-folders.js';
import { type DiskPath, diskPath, fromDisk, realPathIfReadable } from '../../../core/vault/paths.js';
import { isSurelyUnder, mayBeUnder, mayHold } from './paths.js';
import { type Action, type Verdict, verdict } from './verdict.js';

export type Use = NonNullable<Action['access']>;

interface Touch {
  vault: DiskPath;
  project: DiskPath;
  /** All that may be made of the path. */
  uses: readonly Use[];
  /** All that lies under the path is touched too. */
  isDeep: boolean;
}

const CREDENTIALS = [
  '.ssh',
  '.aws',
  '.gnupg',
  '.netrc',
  '.git-credentials',
  '.kube',
  '.docker',
  '.npmrc',
  '.config/gh',
  '.pgpass',
  '.claude/.credentials.json',
  '.codex/auth.json',
];
/** Where `connect` puts the gate for the user. The rest of those folders holds the clients' own plans and memories. */
const USER_SETTINGS = ['settings.json', 'config.toml', 'hooks.json', 'mcp.json', '.claude.json'];
const SECRET_FILE =
  /[\\/]\.(?:env(?:\.(?!example|sample|template)\w+)*|(?:e|en|env\.?)[*?].*)$|^\/proc\/.*environ|^\/etc\/shadow|^\/dev\/(?:tcp|udp)/;

/** Whoever writes one of these can run a program, or switch the gate off. */
function authorities({ vault, project }: Touch): string[] {
  const repository = findRepository(vault);
  return [
    ...(repository ? [diskPath(repository.top, '.git'), commonDirOf(repository)] : []),
    ...['policy.yaml', 'cairn.yaml', 'approvals', 'jobs', 'plugins'].map((name) => diskPath(vault, name)),
    ...['.agent', '.git', '.mcp.json', 'opencode.json', 'opencode.jsonc'].map((name) => diskPath(project, name)),
    ...CLIENT_NAMES.map((client) => clientFolder(client, project)),
    ...CLIENT_NAMES.flatMap((client) => USER_SETTINGS.map((name) => diskPath(clientFolder(client), name))),
    diskPath(os.homedir(), '.claude.json'),
    clientFolder('opencode'),
  ];
}

/** A run's worktree and a clone of another vault lie there too, and are open to whoever works in them. */
function isDeviceState(path: string, { vault, project }: Touch): boolean {
  const isWorktree = fromDisk(realPathIfReadable(diskPath(deviceCacheFolder(), 'worktrees')), project);
  const isAtWork = [vault, ...(isWorktree ? [project] : [])].some(
    (folder) => isSurelyUnder(path, folder) && !isSurelyUnder(deviceFile(), folder),
  );
  return [deviceFile(), deviceCacheFolder()].some((folder) => mayBeUnder(path, folder)) && !isAtWork;
}

/** A command's arguments do not say which of them it writes, so there the person is asked. */
export function lockOn(path: string, vault: DiskPath, uses: readonly Use[]): Verdict[] {
  const file = realPathIfReadable(path);
  const inside = uses.includes('write') && fromDisk(vault, file);
  if (!inside || !existsSync(file) || !isLockedOnDisk(vault, inside)) return [];
  const reason = 'built-in: the note is locked, and only its owner can unlock it';
  return [uses.includes('read') ? verdict('ask', 'doubt', reason, path) : verdict('deny', 'built-in', reason, path)];
}

export function protectionsOf(path: string, touch: Touch): Verdict[] {
  const isUnder = (prefix: string): boolean => mayBeUnder(path, prefix);
  const reaches = (prefix: string): boolean => isUnder(prefix) || (touch.isDeep && mayHold(path, prefix));
  const key = deviceFile('identity.json');
  const found: Verdict[] = [];
  if ([key, deviceFile('vaults')].some(isUnder))
    found.push(verdict('deny', 'built-in', "built-in: it holds this device's key and trust", path));
  if ([key, ...CREDENTIALS.map((name) => diskPath(os.homedir(), name))].some(reaches) || SECRET_FILE.test(path))
    found.push(verdict('ask', 'doubt', 'built-in: it may hold credentials', path));
  if (isDeviceState(path, touch))
    found.push(verdict('ask', 'doubt', "built-in: it holds Cairn's state and keys on this device", path));
  if (touch.uses.includes('write') && authorities(touch).some(isUnder))
    found.push(verdict('ask', 'doubt', 'built-in: it decides what agents may do', path));
  return found;
}
