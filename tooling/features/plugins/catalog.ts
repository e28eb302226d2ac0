// Plugins are read from the disk at each use, so that none is ever stale.
import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, messageOf } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { sleep } from '../../core/processes.js';
import { type ProgramOptions, type ProgramResult, runProgram } from '../../core/run-program.js';
import { parseJson } from '../../core/text/json.js';
import { validate } from '../../core/validate.js';
import { deviceFile } from '../../core/vault/device-folders.js';
import { DeviceState } from '../../core/vault/device-state.js';
import { statIfPresent } from '../../core/vault/files.js';
import { type DiskPath, diskPath, isNotePath } from '../../core/vault/paths.js';
import { isTrusted, type Trustable } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { describeFiles, type SkillFile, walk } from '../skills/index.js';

const parameterSchema = z.object({
  name: z.string(),
  type: z.string().default('string'),
  required: z.boolean().default(false),
  description: z.string().default(''),
  default: z.unknown().optional(),
});
const metadataSchema = z.object({
  name: z.string(),
  description: z.string(),
  usage: z.string().default(''),
  version: z.coerce.string().default(''),
});
const aboutSchema = metadataSchema.omit({ name: true }).extend({ parameters: z.array(parameterSchema) });
type About = z.output<typeof aboutSchema>;

export interface Found {
  name: string;
  /** The device's own are the person's, and need no trust. */
  origin: 'vault' | 'device';
  /** The executable, and the file or folder that is the whole plugin. */
  path: DiskPath;
  top: DiskPath;
}

export interface Plugin extends Found, About {
  status: 'ready' | 'untrusted' | 'broken';
  problem?: string;
}

/** A file that changed more recently than this may still be being written. */
const SETTLE_MS = 500;
const ANSWER_MS = 5000;

export const pluginFolder = (root: DiskPath, origin: Found['origin']): DiskPath =>
  origin === 'vault' ? diskPath(root, 'plugins') : deviceFile('plugins');
export const nameOf = (file: string): string => file.replace(/^@|\.\w{1,4}$/g, '');

/** A script without its executable bit counts too, so that it is reported. */
export function looksExecutable(file: string): boolean {
  const stats = statIfPresent(file);
  if (!stats?.isFile() || isNotePath(file)) return false;
  if (stats.mode & 0o100 || /\.exe$/i.test(file)) return true;
  return stats.size < 2 ** 20 && fs.readFileSync(file, 'latin1').startsWith('#!');
}

/** `plugins/NAME`, or `plugins/NAME/NAME` with files beside it. Either may have an extension. */
export function findPlugins(root: DiskPath): Found[] {
  const all = (['vault', 'device'] as const).flatMap((origin) => {
    const folder = pluginFolder(root, origin);
    return (statIfPresent(folder)?.isDirectory() ? fs.readdirSync(folder).sort() : []).flatMap((entry) => {
      const [top, name] = [diskPath(folder, entry), nameOf(entry)];
      const inside = statIfPresent(top)?.isDirectory()
        ? fs.readdirSync(top).filter((file) => nameOf(file) === name)
        : [''];
      const path = entry.startsWith('.') ? undefined : inside.map((file) => diskPath(top, file)).find(looksExecutable);
      return path ? [{ name, origin, path, top }] : [];
    });
  });
  return [...new Map(all.map((found) => [found.name, found])).values()];
}

/** Hidden files and links are part of it too, since it could run them. */
export function filesOf({ path, top }: Pick<Found, 'path' | 'top'>): SkillFile[] {
  if (path === top) return [{ path: path.replace(/^.*[\\/]/, ''), bytes: fs.readFileSync(path), isExecutable: true }];
  return walk(top, (name) => name !== '.git' && name !== '__pycache__').map((entry) => {
    if (entry.kind === 'link')
      throw new CairnError('invalid', `${entry.path} is a symbolic link, which could lead anywhere`);
    return { path: entry.path, bytes: entry.read(), isExecutable: entry.kind === 'executable' };
  });
}

export const asTrustable = (found: Found): Trustable => ({
  id: `plugin:${found.name}`,
  content: describeFiles(filesOf(found)),
});

export function trustablePlugins({ root }: Vault): Trustable[] {
  return findPlugins(root).flatMap((found) => {
    try {
      return found.origin === 'vault' ? [asTrustable(found)] : [];
    } catch {
      // `plugin list` reports it.
      return [];
    }
  });
}

/** Windows starts no script by its first line, so that is done here. */
export function execute(path: string, args: readonly string[], options: ProgramOptions): Promise<ProgramResult> {
  const [, interpreter] =
    (process.platform === 'win32' && /^#!.*?(\w+)\s*$/m.exec(fs.readFileSync(path, 'latin1').slice(0, 200))) || [];
  return interpreter ? runProgram(interpreter, [path, ...args], options) : runProgram(path, args, options);
}

export async function askAbout(path: string, cwd: string): Promise<About> {
  const ask = (flag: string): Promise<ProgramResult> =>
    execute(path, [flag], { cwd, actor: 'a plugin', timeoutMs: ANSWER_MS });
  if (process.platform !== 'win32' && !(fs.statSync(path).mode & 0o100))
    throw new CairnError('invalid', 'it is not executable; run chmod +x on it');
  const answer = await ask('--metadata');
  if (answer.failure) throw new CairnError('invalid', `asked for --metadata, ${answer.failure}`);
  const { name: _name, ...metadata } = validate(
    metadataSchema,
    parseJson(answer.stdout) ?? answer.stdout,
    'invalid',
    'its --metadata',
  );
  const schema = z
    .object({ parameters: z.array(parameterSchema) })
    .safeParse(parseJson((await ask('--schema')).stdout));
  return { ...metadata, parameters: schema.data?.parameters ?? [] };
}

/** Nothing that is not trusted is run, not even for its metadata. */
export async function loadPlugin(root: DiskPath, found: Found): Promise<Plugin> {
  const unknown = { ...found, description: '', usage: '', version: '', parameters: [] };
  try {
    const age = Date.now() - fs.statSync(found.path).mtimeMs;
    if (age > -SETTLE_MS && age < SETTLE_MS) await sleep(SETTLE_MS - age);
    const subject = asTrustable(found);
    if (found.origin === 'vault' && !isTrusted(root, subject))
      return { ...unknown, status: 'untrusted', problem: 'it waits for `cairn trust`' };
    const [answers, hash] = [
      new DeviceState(root, 'plugin', aboutSchema.extend({ hash: z.string() })),
      sha256(subject.content),
    ];
    if (answers.get(found.name)?.hash !== hash)
      answers.set(found.name, { hash, ...(await askAbout(found.path, root)) });
    return { ...found, ...aboutSchema.parse(answers.get(found.name)), status: 'ready' };
  } catch (error) {
    return { ...unknown, status: 'broken', problem: messageOf(error) };
  }
}

export function findPlugin(root: DiskPath, name: string): Found {
  const found = findPlugins(root).find((plugin) => plugin.name === name.replace(/^@/, ''));
  if (found) return found;
  throw new CairnError('not-found', `There is no plugin ${name}. \`cairn plugin list\` names them.`);
}
