import { posix } from 'node:path';
import yauzl from 'yauzl';
import type { Expansion } from './expansion.js';
import type { SourceFile } from './source-file.js';
import { temporaryCopy } from './temporary-copy.js';

const MAX_ENTRIES = 500_000;
const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;

export interface Zip {
  files: SourceFile[];
  /** Entries that are links, or whose names lead out of the archive. */
  refused: string[];
  close(): void;
}

/** Lists a zip. Entries are read as streams, and none is ever written under its own name. */
export async function openZip(archive: SourceFile, expansion: Expansion): Promise<Zip> {
  const copy = archive.onDisk ? undefined : await temporaryCopy(archive);
  let zip: yauzl.ZipFile | undefined;
  const close = (): void => {
    zip?.close();
    copy?.remove();
  };
  try {
    // With decoded names, yauzl would give up on the whole archive at the first bad one.
    zip = await yauzl.openPromise(archive.onDisk ?? copy?.path ?? '', { autoClose: false, decodeStrings: false });
    if (zip.entryCount > MAX_ENTRIES) throw new Error(`refused as a zip bomb: the limit is ${MAX_ENTRIES} entries`);
    return { ...(await listEntries(zip, archive, expansion)), close };
  } catch (error) {
    close();
    throw error;
  }
}

async function listEntries(zip: yauzl.ZipFile, archive: SourceFile, expansion: Expansion): Promise<Omit<Zip, 'close'>> {
  const files = new Map<string, SourceFile>();
  const folders = new Map<string, Set<string>>();
  const refused: string[] = [];
  const under = (name: string, depth: number): SourceFile[] => {
    const file = files.get(name);
    if (file) return [file];
    return depth < 0 ? [] : [...(folders.get(name) ?? [])].sort().flatMap((child) => under(child, depth - 1));
  };

  for await (const entry of zip.eachEntry()) {
    // yauzl holds each stream to the size declared here.
    expansion.add(entry.uncompressedSize);
    const name = posix.normalize(
      yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false),
    );
    if (name.endsWith('/') || /(?:^|\/)(?:__MACOSX\/|\.DS_Store$)/.test(name)) continue;
    if (
      /^(?:\.\.?(?:\/|$)|\/|[a-z]:)/i.test(name) ||
      ((entry.externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK
    ) {
      refused.push(`${archive.path}/${name}`);
      continue;
    }
    files.set(name, {
      path: `${archive.path}/${name}`,
      size: entry.uncompressedSize,
      stamp: archive.stamp,
      origin: files,
      open: () => zip.openReadStreamPromise(entry),
      near: (relative, depth = 0) => under(posix.join(name, '..', relative), depth),
    });
    for (let child = name; child !== '.'; child = posix.dirname(child)) {
      folders.set(posix.dirname(child), (folders.get(posix.dirname(child)) ?? new Set<string>()).add(child));
    }
  }
  return { files: [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1)), refused };
}
