import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { nameOf } from '../../../core/vault/paths.js';
import type { SourceFile } from './source-file.js';

export interface DiskCopy {
  path: string;
  remove(): void;
}

/** Copies a file, and those beside it with these suffixes, to a private folder. Names from a zip are never used. */
export async function temporaryCopy(file: SourceFile, suffixes: string[] = []): Promise<DiskCopy> {
  const folder = fs.mkdtempSync(join(os.tmpdir(), 'cairn-import-'));
  const copy = { path: join(folder, 'copy'), remove: (): void => fs.rmSync(folder, { recursive: true, force: true }) };
  try {
    for (const suffix of ['', ...suffixes]) {
      const [source] = suffix === '' ? [file] : file.near(nameOf(file.path) + suffix);
      if (source) await pipeline(await source.open(), fs.createWriteStream(copy.path + suffix));
    }
    return copy;
  } catch (error) {
    copy.remove();
    throw error;
  }
}
