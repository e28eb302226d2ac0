import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../../core/note/decode.js';

/** A file to import, on disk or inside a zip. */
export interface SourceFile {
  /** With `/`. Inside a zip, it continues the zip's own path. */
  path: string;
  size: number;
  /** Changes when the content does. */
  stamp: string;
  /** Absent inside a zip. */
  onDisk?: string;
  /** Shared by the files of one folder or zip during one import. */
  origin: object;
  /** With `length`, it may stop after that many bytes. */
  open(length?: number): Readable | Promise<Readable>;
  /** The file at a path relative to this one's folder, or the files in the folder there and `depth` levels below. */
  near(relative: string, depth?: number): SourceFile[];
}

/** One JSON value or attachment. V8's strings end at 512 MB, and parsing needs several times the size. */
const MAX_VALUE_BYTES = 256 * 1024 * 1024;

export function refuseHugeValue(bytes: number): void {
  if (bytes > MAX_VALUE_BYTES) throw new Error(`one item is over the limit of ${MAX_VALUE_BYTES / 1024 / 1024} MB`);
}

export async function readBytes(file: SourceFile): Promise<Buffer> {
  refuseHugeValue(file.size);
  return buffer(await file.open());
}

export async function readJson(file: SourceFile): Promise<unknown> {
  return JSON.parse(decodeText(await readBytes(file)).text);
}

/** Computes something about a file's folder once for each import. */
export function perFolder<T>(compute: (file: SourceFile) => T): (file: SourceFile) => T {
  const results = new WeakMap<object, Map<string, T>>();
  return (file) => {
    const byFolder = results.get(file.origin) ?? new Map<string, T>();
    const folder = file.path.slice(0, file.path.lastIndexOf('/'));
    const result = byFolder.get(folder) ?? compute(file);
    results.set(file.origin, byFolder.set(folder, result));
    return result;
  };
}
