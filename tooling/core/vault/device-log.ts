// Where work that nobody is watching reports its trouble.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../errors.js';
import { clip } from '../text/lines.js';
import { redactSecrets } from '../text/secrets.js';
import { deviceFile } from './device-folders.js';
import { readIfPresent, statIfPresent } from './files.js';
import type { DiskPath } from './paths.js';

const MAX_BYTES = 256 * 1024;

export const deviceLogFile = (): DiskPath => deviceFile('hooks.log');

export function logTrouble(who: string, problem: unknown): void {
  const file = deviceLogFile();
  try {
    fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    if ((statIfPresent(file)?.size ?? 0) > MAX_BYTES) fs.renameSync(file, `${file}.1`);
    const message = clip(redactSecrets(`${who}: ${messageOf(problem)}`).text, 1000);
    fs.appendFileSync(file, `${new Date().toISOString()} ${message}\n`, { mode: 0o600 });
  } catch {
    // There is nowhere left to tell.
  }
}

export function troubleSince(time: Date): string[] {
  const lines = readIfPresent(deviceLogFile())?.toString().split('\n') ?? [];
  return lines.filter((line) => /^\d{4}-/.test(line) && line >= time.toISOString());
}
