// Asks a plugin what it is.
import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { sleep } from '../../../core/processes.js';
import type { ProgramResult } from '../../../core/run-program.js';
import { runScript } from '../../../core/run-script.js';
import { parseJson } from '../../../core/text/json.js';
import { validate } from '../../../core/validate.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { isTrusted } from '../../../core/vault/trust.js';
import { asTrustable, type Found } from './catalog.js';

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

export interface Plugin extends Found, About {
  status: 'ready' | 'untrusted' | 'broken';
  problem?: string;
}

/** A file that changed more recently than this may still be being written. */
const SETTLE_MS = 500;
const ANSWER_MS = 5000;

export async function askAbout(path: string, cwd: string): Promise<About> {
  const ask = (flag: string): Promise<ProgramResult> =>
    runScript(path, [flag], { cwd, actor: 'a plugin', timeoutMs: ANSWER_MS });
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
    const answers = new DeviceState(root, 'plugin', aboutSchema.extend({ hash: z.string() }));
    const hash = sha256(subject.content);
    if (answers.get(found.name)?.hash !== hash)
      answers.set(found.name, { hash, ...(await askAbout(found.path, root)) });
    return { ...found, ...aboutSchema.parse(answers.get(found.name)), status: 'ready' };
  } catch (error) {
    return { ...unknown, status: 'broken', problem: messageOf(error) };
  }
}
