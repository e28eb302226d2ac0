import { sep } from 'node:path';
import { foldName } from '../../../core/text/fold.js';
import { escapePattern } from '../../../core/text/lines.js';
import { diskPath, expandHome, realPathIfReadable } from '../../../core/vault/paths.js';

/** The shell of Git for Windows spells `C:\Users` as `/c/Users`. */
const withDrive = (path: string): string => (sep === '\\' ? path.replace(/^\/([a-z])(?:\/|$)/i, '$1:/') : path);

export const absolute = (folder: string, path: string): string => diskPath(folder, expandHome(withDrive(path)));

const namesOf = (path: string): string[] => path.split(sep).filter(Boolean);

/** Whether a name, which may be a shell's pattern, could stand for another. Case is ignored, as some disks do. */
function couldBe(pattern: string, name: string): boolean {
  if (!/[*?[]/.test(pattern)) return foldName(pattern) === foldName(name);
  const [start = '', ...rest] = pattern.split(/\[.*\]|[*?]+/);
  return (
    (start !== '' || !name.startsWith('.')) &&
    new RegExp(`^${escapePattern(start)}.*${escapePattern(rest.at(-1) ?? '')}$`, 'i').test(name)
  );
}

/** For allowing: the real place is surely at or under the prefix. */
export function isSurelyUnder(path: string, prefix: string): boolean {
  const names = namesOf(realPathIfReadable(path));
  return namesOf(realPathIfReadable(prefix)).every((name, at) => names[at] === name);
}

function overlaps(path: string, prefix: string, fits: (depth: number, prefixDepth: number) => boolean): boolean {
  return [
    [path, prefix],
    [realPathIfReadable(path), realPathIfReadable(prefix)],
  ].some((pair) => {
    const [names = [], wanted = []] = pair.map(namesOf);
    return (
      fits(names.length, wanted.length) &&
      wanted.every((name, at) => at >= names.length || couldBe(names[at] ?? '', name))
    );
  });
}

/** For refusing: as it is spelled or after links, it may be at or under the prefix. */
export const mayBeUnder = (path: string, prefix: string): boolean =>
  overlaps(path, prefix, (depth, wanted) => depth >= wanted);
export const mayHold = (path: string, inner: string): boolean =>
  overlaps(path, inner, (depth, wanted) => depth <= wanted);

/** A rule's path with stars. One with no slash is a name at any depth, as in .gitignore. */
export function fitsWildcard(path: string, project: string, rule: string): boolean {
  const names = namesOf(absolute(project, rule.includes('/') ? rule : `**/${rule}`));
  const source = names.map((name) =>
    name === '**' ? '(?:/[^/]+)*' : `/${name.split(/\*+/).map(escapePattern).join('[^/]*')}`,
  );
  return new RegExp(`^${source.join('')}(?:/|$)`, 'i').test(`/${namesOf(path).join('/')}`);
}
