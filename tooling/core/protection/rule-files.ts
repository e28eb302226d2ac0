import fs from 'node:fs';
import { readIfPresent } from '../vault/files.js';
import { toBytes } from '../vault/name-bytes.js';
import type { DiskPath } from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';
import type { NewRule } from './guard.js';

/** A line for the end of one of git's rule files, where it outranks the others. */
export function lineRule(file: DiskPath, rule: string): NewRule {
  const write = (): void => {
    const before = readIfPresent(file) ?? Buffer.alloc(0);
    const lineEnd = before.includes('\r\n') ? '\r\n' : '\n';
    const gap = before.length === 0 || before.at(-1) === 10 ? '' : lineEnd;
    writeAtomically(file, Buffer.concat([before, toBytes(gap + rule + lineEnd)]));
  };
  return { file, rule, write };
}

/** Writes rules, and can take them all back. */
export class RuleFiles {
  private readonly originals = new Map<DiskPath, Buffer | null>();

  add({ file, write }: NewRule): void {
    if (!this.originals.has(file)) this.originals.set(file, readIfPresent(file));
    write();
  }

  undo(): void {
    for (const [file, bytes] of this.originals) {
      if (bytes) writeAtomically(file, bytes);
      else fs.rmSync(file, { force: true });
    }
  }
}
