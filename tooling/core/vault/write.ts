import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../errors.js';

export interface WriteOptions {
  mode?: number;
  /** False for what can be made again, where waiting for the disk is not worth it. */
  durable?: boolean;
}

/**
 * Writes beside the target under a hidden `.tmp` name, then lets `place` move it in. The index and git both ignore
 * that name, so a kill leaves nothing that could be taken for a note.
 */
function throughTemporary<T>(
  file: string,
  content: string | Uint8Array,
  { mode, durable = true }: WriteOptions,
  place: (temporary: string) => T,
): T {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = path.join(path.dirname(file), `.cairn-${randomBytes(6).toString('hex')}.tmp`);
  try {
    fs.writeFileSync(temporary, content, { flag: 'wx', flush: durable });
    if (mode !== undefined) fs.chmodSync(temporary, mode);
    return place(temporary);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Replaces or creates a file in one step, keeping its permissions. */
export function writeAtomically(file: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const mode = options.mode ?? fs.statSync(file, { throwIfNoEntry: false })?.mode;
  throughTemporary(file, content, { ...options, mode }, (temporary) => fs.renameSync(temporary, file));
}

/** Creates a file in one step. Returns false, and changes nothing, when the name is taken. */
export function createAtomically(file: string, content: string | Uint8Array, options: WriteOptions = {}): boolean {
  return throughTemporary(file, content, options, (temporary) => {
    try {
      fs.linkSync(temporary, file);
    } catch (error) {
      if (codeOf(error) === 'EEXIST' || fs.existsSync(file)) return false;
      // Some file systems, such as exFAT, have no hard links.
      fs.renameSync(temporary, file);
    }
    return true;
  });
}
