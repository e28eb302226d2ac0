import fs from 'node:fs';
import os from 'node:os';
import { delimiter, join } from 'node:path';
import { clientFolder } from '../../core/client-folders.js';
import { CairnError, messageOf } from '../../core/errors.js';
import { decodeLosslessly, encodeLike } from '../../core/note/decode.js';
import { packageFile } from '../../core/package.js';
import { readDevice, updateDevice } from '../../core/vault/device.js';
import { deviceFile } from '../../core/vault/device-folders.js';
import { readIfPresent } from '../../core/vault/files.js';
import { diskPath, realPath } from '../../core/vault/paths.js';
import { writeAtomically } from '../../core/vault/write.js';
import { asReaderName, readersOf, startReading, stopReading } from '../../features/models/clients/index.js';
import type { Client } from './client.js';
import { type ConfigFile, callsOwnHook, type Launch } from './config/config-file.js';
import { connectJson, disconnectJson } from './config/json-edit.js';
import { connectToml, disconnectToml } from './config/toml-edit.js';
import { CLIENTS } from './index.js';

export interface ConnectOptions {
  /** The project's folder; null for the user. */
  project: string | null;
  dryRun: boolean;
  toolsets?: string[];
  /** Once it is on, it stays on until `disconnect`. */
  gate?: boolean;
  /** Whether the client may distil its own conversations. Without it, that stays as it is. */
  learn?: boolean;
}

export interface Connected {
  client: string;
  project: string | null;
  /** In a dry run, `added` has Cairn's own entries. A diff could show the keys of other servers. */
  files: { path: string; status: 'created' | 'changed' | 'removed' | 'unchanged'; added?: string }[];
  /** What the person has to do in the client. */
  steps: string[];
  /** Whether it distils conversations on this device. Null for a client that cannot. */
  learns: boolean | null;
  dryRun: boolean;
}

const MARK = '// Installed by Cairn.';

/** Whole paths, because a client that starts from a desktop has no shell's PATH. */
function launchOf(vault: string, toolsets: readonly string[], gate: boolean): Launch {
  const isMoved = process.env.CAIRN_HOME || process.env.XDG_DATA_HOME;
  return {
    command: [process.execPath, packageFile('dist', 'cairn.cjs'), '--vault', vault],
    gate,
    serverFlags: toolsets.length > 0 ? [`--toolsets=${toolsets}`] : [],
    env: isMoved ? { CAIRN_HOME: deviceFile() } : {},
  };
}

export function installedClients(): Client[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const isOnPath = (program: string): boolean =>
    folders.some((folder) => ['', '.exe', '.cmd'].some((ending) => fs.existsSync(join(folder, program + ending))));
  return CLIENTS.filter(({ name, program }) => fs.existsSync(clientFolder(name)) || isOnPath(program));
}

/** Null stands for no file. */
function edited(file: ConfigFile, text: string | null, connects: boolean): string | null {
  if (file.format === 'own') {
    if (text === null || text.startsWith(MARK)) return connects ? file.content : null;
    if (connects) throw new Error('Cairn did not write it');
    return text;
  }
  if (connects) return file.format === 'json' ? connectJson(text ?? '', file) : connectToml(text ?? '', file);
  const after = text && (file.format === 'json' ? disconnectJson(text, file) : disconnectToml(text, file));
  const nothing = file.format === 'json' ? JSON.stringify(file.base) : '';
  return after !== text && after?.replace(/\s/g, '') === nothing ? null : after;
}

function planEdit(file: ConfigFile, connects: boolean): { before: Buffer | null; after: Buffer | null; added: string } {
  const before = readIfPresent(file.path);
  try {
    const text = before && decodeLosslessly(before);
    if (before && text === null) throw new Error('it is not text');
    const changed = edited(file, text, connects);
    const after =
      changed === text ? before : changed === null ? null : before ? encodeLike(before, changed) : Buffer.from(changed);
    return { before, after, added: edited(file, null, true) ?? '' };
  } catch (error) {
    throw new CairnError(
      'unreadable',
      `${file.path}: ${messageOf(error)}. Nothing was changed; mend it and try again.`,
    );
  }
}

/** Every edit is worked out before any is made, so that a broken file leaves the others as they were. */
function change(
  client: Client,
  vault: string,
  { project, dryRun, toolsets = [], gate: wantsGate = false }: ConnectOptions,
  connects: boolean,
): Omit<Connected, 'learns'> {
  const gate =
    wantsGate ||
    (readDevice().connections ?? []).some(
      (other) => other.client === client.name && other.project === project && other.gate,
    );
  const place = { home: os.homedir(), project };
  const edits = client
    .files(place, launchOf(vault, toolsets, gate || !connects))
    .map((file) => ({ path: file.path, ...planEdit(file, connects) }));
  const files = edits.map(({ path, before, after, added }): Connected['files'][number] => {
    if (before === after) return { path, status: 'unchanged' };
    // A file of settings is often a link into a repository of dotfiles, and stays one.
    const target = realPath(path);
    const remains =
      after ?? (fs.lstatSync(path).isSymbolicLink() ? Buffer.from(path.endsWith('.toml') ? '' : '{}\n') : null);
    if (!dryRun && remains) writeAtomically(target, remains);
    else if (!dryRun) fs.rmSync(path);
    return {
      path,
      status: remains ? (before ? 'changed' : 'created') : 'removed',
      ...(dryRun && connects && { added }),
    };
  });
  const others = (readDevice().connections ?? []).filter(
    (other) => other.client !== client.name || other.project !== project,
  );
  if (!dryRun)
    updateDevice({ connections: connects ? [...others, { client: client.name, project, vault, gate }] : others });
  const shared = project ? ["These files name this device's paths, so keep them out of the project's commits."] : [];
  const left = edits
    .filter(({ after }) => callsOwnHook(after?.toString()))
    .map(({ path }) => `A command of your own in ${path} still calls Cairn.`);
  return {
    client: client.name,
    project,
    files,
    steps: connects ? [...client.consent(place), ...shared] : left,
    dryRun,
  };
}

/** Null for a client that cannot distil. */
export function learns({ name }: Client, vault: string): boolean | null {
  return asReaderName(name) ? readersOf(diskPath(vault)).some((reader) => reader.name === name) : null;
}

export function connect(client: Client, vault: string, options: ConnectOptions): Connected {
  const { learn, dryRun } = options;
  const reader = asReaderName(client.name);
  const done = change(client, vault, options, true);
  if (reader && learn !== undefined && !dryRun) (learn ? startReading : stopReading)(diskPath(vault), reader);
  return { ...done, learns: reader ? (learn ?? learns(client, vault)) : null };
}

/** With its last connection to a vault, the client also stops distilling there. */
export function disconnect(client: Client, options: ConnectOptions): Connected {
  const reader = asReaderName(client.name);
  const connections = (readDevice().connections ?? []).filter((other) => other.client === client.name);
  const vault = connections.find(({ project }) => project === options.project)?.vault;
  const done = change(client, '', options, false);
  if (!reader || vault === undefined) return { ...done, learns: reader ? false : null };
  const isLast = connections.filter((other) => other.vault === vault).length === 1;
  if (isLast && !options.dryRun) stopReading(diskPath(vault), reader);
  return { ...done, learns: !isLast && learns(client, vault) };
}
