// The files that are guarded whatever the rules say.
import os from 'node:os';
import { CLIENT_NAMES, clientFolder } from '../../../core/client-folders.js';
import { deviceFile } from '../../../core/vault/device-folders.js';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';
import { mayBeUnder, mayHold } from './paths.js';
import { type Action, type Verdict, verdict } from './verdict.js';

interface Touch {
  vault: DiskPath;
  project: DiskPath;
  access: Action['access'];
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
  return [
    ...['policy.yaml', 'cairn.yaml', 'approvals', 'jobs', 'plugins'].map((name) => diskPath(vault, name)),
    deviceFile('plugins'),
    ...['.agent', '.git', '.mcp.json', 'opencode.json', 'opencode.jsonc'].map((name) => diskPath(project, name)),
    ...CLIENT_NAMES.map((client) => clientFolder(client, project)),
    ...CLIENT_NAMES.flatMap((client) => USER_SETTINGS.map((name) => diskPath(clientFolder(client), name))),
    diskPath(os.homedir(), '.claude.json'),
    clientFolder('opencode'),
  ];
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
  if (touch.access === 'write' && authorities(touch).some(isUnder))
    found.push(verdict('ask', 'doubt', 'built-in: it decides what agents may do', path));
  return found;
}
