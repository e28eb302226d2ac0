import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../errors.js';
import { crypto } from '../hash.js';
import { isRunning } from '../processes.js';
import { namesIn, readIfPresent } from './files.js';
import { exactPath } from './name-bytes.js';

export interface WriteOptions {
  mode?: number;
  /** False for what can be made again, where waiting for the disk is not worth it. */
  durable?: boolean;
}

/** Node's recursive `mkdir` says "no such file" of a disk that is read-only or full, so the cause is asked for. */
export function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(exactPath(folder), { recursive: true });
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || folder === path.dirname(folder)) throw error;
    makeFolder(path.dirname(folder));
    fs.mkdirSync(exactPath(folder));
  }
}

/** The index and git both ignore this name, so a kill leaves nothing that could be taken for a note. */
export function temporaryBeside(file: string): string {
  return path.join(path.dirname(file), `.cairn-${process.pid}-${crypto().randomBytes(6).toString('hex')}.tmp`);
}

/** Writes beside the target, then lets `place` move it in. */
export function throughTemporary<T>(
  file: string,
  content: string | Uint8Array,
  { mode, durable = true }: WriteOptions,
  place: (temporary: string) => T,
): T {
  makeFolder(path.dirname(file));
  const temporary = temporaryBeside(file);
  try {
    fs.writeFileSync(exactPath(temporary), content, { flag: 'wx', flush: durable });
    if (mode !== undefined) fs.chmodSync(exactPath(temporary), mode);
    return place(temporary);
  } finally {
    fs.rmSync(exactPath(temporary), { force: true });
  }
}

/** On Windows a file cannot be replaced while a scanner or an editor has it open, which is seldom for long. */
export function rename(from: string, to: string): void {
  for (let tries = process.platform === 'win32' ? 40 : 0; ; tries--) {
    try {
      fs.renameSync(exactPath(from), exactPath(to));
      return;
    } catch (error) {
      if (tries === 0 || !/^(?:EPERM|EACCES|EBUSY)$/.test(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
  }
}

/** Removes the temporary files that killed processes left in a folder. */
export function removeLeftovers(folder: string): void {
  for (const name of namesIn(folder)) {
    const [, pid] = /^\.cairn-(\d+)-[\da-f]{12}\.tmp$/.exec(name) ?? [];
    if (pid && !isRunning(Number(pid))) fs.rmSync(exactPath(path.join(folder, name)), { force: true });
  }
}

/** Replaces or creates a file in one step, keeping its permissions. */
export function writeAtomically(file: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const mode = options.mode ?? fs.statSync(exactPath(file), { throwIfNoEntry: false })?.mode;
  throughTemporary(file, content, { ...options, mode }, (temporary) => rename(temporary, file));
}

/** Creates a file in one step. Returns false, and changes nothing, when the name is taken. */
export function createAtomically(file: string, content: string | Uint8Array, options: WriteOptions = {}): boolean {
  return throughTemporary(file, content, options, (temporary) => {
    try {
      fs.linkSync(exactPath(temporary), exactPath(file));
    } catch (error) {
      if (codeOf(error) === 'EEXIST' || fs.existsSync(exactPath(file))) return false;
      // Some file systems, such as exFAT, have no hard links.
      rename(temporary, file);
    }
    return true;
  });
}

/** Appends the lines that a file lacks, with its own line ends. Returns whether any were missing. */
export function addMissingLines(file: string, lines: readonly string[]): boolean {
  const before = readIfPresent(file) ?? Buffer.alloc(0);
  const text = before.toString();
  const present = new Set(text.split('\n').map((line) => line.trim().replace(/^!/, '')));
  const missing = lines.filter((line) => !present.has(line));
  if (missing.length === 0) return false;
  const added = (text === '' || text.endsWith('\n') ? missing : ['', ...missing]).concat('');
  writeAtomically(file, Buffer.concat([before, Buffer.from(added.join(text.includes('\r\n') ? '\r\n' : '\n'))]));
  return true;
}

/** Makes sure that a new name in a folder outlasts a power cut. Windows needs no such step, and has none. */
export function flushFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
