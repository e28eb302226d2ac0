import fs from 'node:fs';
import nodePath from 'node:path';
import type { SourceFile } from './source-file.js';

const READ_BYTES = 1 << 20;
const NOT_LOOKED_INTO = /^(?:\.git|\.cairn|node_modules|__MACOSX|\.DS_Store)$/;

export type Unreadable = (path: string, error: unknown) => void;

/** The file at `path`, or the files in that folder and `depth` levels below, in name order. Links are not followed. */
export function filesOnDisk(
  path: string,
  depth: number,
  origin: object,
  onUnreadable: Unreadable = () => {},
): SourceFile[] {
  const visit = (file: string, levels: number): SourceFile[] => {
    try {
      const stats = fs.lstatSync(file, { throwIfNoEntry: false });
      if (stats?.isFile()) return [diskFile(file, stats, origin)];
      if (!stats?.isDirectory() || levels < 0) return [];
      const names = fs.readdirSync(file).filter((name) => !NOT_LOOKED_INTO.test(name));
      return names.sort().flatMap((name) => visit(`${file}${nodePath.sep}${name}`, levels - 1));
    } catch (error) {
      onUnreadable(file, error);
      return [];
    }
  };
  return visit(path, depth);
}

function diskFile(file: string, { size, mtimeMs, ctimeMs }: fs.Stats, origin: object): SourceFile {
  return {
    path: file.split(nodePath.sep).join('/'),
    size,
    stamp: `${size} ${mtimeMs} ${ctimeMs}`,
    onDisk: file,
    origin,
    open: (length) =>
      fs.createReadStream(file, { highWaterMark: length ?? Math.min(size + 1, READ_BYTES), end: length }),
    near: (relative, depth = 0) => filesOnDisk(nodePath.join(file, '..', relative), depth, origin),
  };
}
