// What was allowed, refused, decided and run on this device. Lines are only ever appended.
import fs from 'node:fs';
import * as z from 'zod';
import { isMissingFile } from '../errors.js';
import { parseJson } from '../text/json.js';
import { clip } from '../text/lines.js';
import { redactCommand } from '../text/secrets.js';
import { vaultStateFile } from './device-folders.js';
import { readIfPresent, statIfPresent } from './files.js';
import { type DiskPath, diskPath } from './paths.js';

const entrySchema = z.object({
  time: z.string(),
  /** `verdict`, `approval`, `job` and so on. */
  kind: z.string(),
  actor: z.string(),
  subject: z.string(),
  outcome: z.string(),
  detail: z.string(),
});
export type AuditEntry = z.output<typeof entrySchema>;

const MAX_FILE_BYTES = 5 * 1024 * 1024;
const KEPT_FILES = 10;
const MAX_FIELD_CHARS = 2000;

/** Newest first: the current file's name sorts after every older one's. */
const filesIn = (folder: DiskPath): DiskPath[] =>
  (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
    .sort()
    .reverse()
    .map((name) => diskPath(folder, name));

export function audit(root: DiskPath, entry: Omit<AuditEntry, 'time'>): void {
  const folder = vaultStateFile(root, 'audit');
  const time = new Date().toISOString();
  const file = diskPath(folder, 'current.jsonl');
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  try {
    if ((statIfPresent(file)?.size ?? 0) > MAX_FILE_BYTES) {
      fs.renameSync(file, diskPath(folder, `${time.replaceAll(':', '')}-${process.pid}.jsonl`));
      for (const old of filesIn(folder).slice(KEPT_FILES)) fs.rmSync(old);
    }
  } catch (error) {
    // Another process rotated it first.
    if (!isMissingFile(error)) throw error;
  }
  const fields = Object.entries(entry).map(([key, text]) => [key, clip(redactCommand(text), MAX_FIELD_CHARS)]);
  fs.appendFileSync(file, `${JSON.stringify({ time, ...Object.fromEntries(fields) })}\n`, { mode: 0o600 });
}

/** Newest first. */
export function* auditEntries(root: DiskPath): Generator<AuditEntry> {
  for (const file of filesIn(vaultStateFile(root, 'audit'))) {
    for (const line of (readIfPresent(file)?.toString().split('\n') ?? []).reverse()) {
      const entry = entrySchema.safeParse(parseJson(line)).data;
      if (entry) yield entry;
    }
  }
}
