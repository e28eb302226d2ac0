import fs from 'node:fs';
import { exactPath } from '../../../core/vault/name-bytes.js';
import { createAtomically, rename, throughTemporary, type WriteOptions } from '../../../core/vault/write.js';

/**
 * Replaces a file by what `change` makes of its content; null stands for no file. A save that lands meanwhile is not
 * lost: `change` is asked again with the newer content, and `rejoin` is given one that went into the replaced file.
 */
export function rewriteFile(
  file: string,
  change: (current: Buffer | null) => Buffer | null,
  rejoin: (replaced: Buffer, late: Buffer) => void,
  options: WriteOptions = {},
): void {
  for (;;) {
    const descriptor = fs.existsSync(exactPath(file)) ? fs.openSync(exactPath(file), 'r') : undefined;
    if (descriptor === undefined) {
      const content = change(null);
      if (content === null || createAtomically(file, content, options)) return;
      continue;
    }
    let isOpen = true;
    const release = (): void => {
      if (isOpen) fs.closeSync(descriptor);
      isOpen = false;
    };
    try {
      const { ino, mode } = fs.fstatSync(descriptor);
      const current = readFromStart(descriptor);
      const content = change(current);
      if (content?.equals(current)) return;
      const swap = (temporary?: string): boolean => {
        if (
          fs.statSync(exactPath(file), { throwIfNoEntry: false })?.ino !== ino ||
          !readFromStart(descriptor).equals(current)
        )
          return false;
        // Windows replaces no file that is open, here or in an editor that is still saving it.
        if (process.platform === 'win32') release();
        if (temporary) rename(temporary, file);
        else fs.unlinkSync(exactPath(file));
        return true;
      };
      if (!(content ? throughTemporary(file, content, { mode, ...options }, swap) : swap())) continue;
      const late = isOpen ? readFromStart(descriptor) : current;
      if (!late.equals(current)) rejoin(current, late);
      return;
    } finally {
      release();
    }
  }
}

function readFromStart(descriptor: number): Buffer {
  const bytes = Buffer.alloc(fs.fstatSync(descriptor).size);
  return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, 0));
}
