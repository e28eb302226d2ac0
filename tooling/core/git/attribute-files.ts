import { readIfPresent } from '../vault/files.js';
import { childOf, type DiskPath, diskPath, folderOf } from '../vault/paths.js';

/** The `.gitattributes` on disk that bear on these paths, by their own paths. A look at them often spares a question to git. */
export function attributeFilesFor(top: DiskPath, paths: Iterable<string>): Map<string, Buffer> {
  const folders = new Set<string>();
  for (const path of paths)
    for (let folder = folderOf(path); !folders.has(folder); folder = folderOf(folder)) folders.add(folder);
  return new Map(
    [...folders].flatMap((folder): [string, Buffer][] => {
      const file = childOf(folder, '.gitattributes');
      const bytes = readIfPresent(diskPath(top, file));
      return bytes ? [[file, bytes]] : [];
    }),
  );
}

export const attributesMention = (top: DiskPath, paths: Iterable<string>, word: string): boolean =>
  [...attributeFilesFor(top, paths).values()].some((bytes) => bytes.includes(word));
