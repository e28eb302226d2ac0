import { isNotePath } from '../vault/paths.js';
import { type Change, isRegularFile, parseRawDiff, RAW } from './changes.js';
import { blobSizes, readBlobs } from './objects.js';
import { git } from './run.js';

const MAX_CANDIDATES = 1000;
const MAX_BYTES = 64 * 1024;
const LINK_FOLDERS = /(?<=\]\(<?)[^\n):]*\/|(?<=\[\[)[^\n\]|]*\/|(?<=\]: <?)[^\n:]*\//g;
/** As `git merge` pairs them. */
const PAIRING = ['-M', '--no-rename-empty', '-l7000'];

/**
 * The changes of a git diff command, with renames. A move that rewrites a short note's links can change every line of
 * it, which git takes for a deletion and an addition. Such a pair is found by its text without the links' folders.
 */
export async function diffWithRenames(cwd: string, command: readonly string[], ...rest: string[]): Promise<Change[]> {
  const changes = parseRawDiff(await git(cwd, [...command, ...PAIRING, ...RAW, ...rest]));
  const halves = changes.filter(
    ({ path, before, after }) => isNotePath(path) && !(before && after) && isRegularFile(before ?? after),
  );
  const hasBoth = halves.some(({ before }) => before) && halves.some(({ after }) => after);
  if (!hasBoth || halves.length > MAX_CANDIDATES) return changes;

  const idOf = ({ before, after }: Change): string => (before ?? after)?.id ?? '';
  const sizes = await blobSizes(cwd, halves.map(idOf));
  const small = halves.filter((_, at) => (sizes[at] ?? 0) > 0 && (sizes[at] ?? 0) <= MAX_BYTES);
  const alike = new Map<string, Change[]>();
  for (const [at, bytes] of (await readBlobs(cwd, small.map(idOf))).entries()) {
    const text = bytes.toString('latin1').replace(LINK_FOLDERS, '');
    alike.set(text, [...(alike.get(text) ?? []), small[at] as Change]);
  }
  const replacements = new Map<Change, Change[]>();
  for (const pair of alike.values()) {
    const gone = pair.find(({ before }) => before);
    const arrived = pair.find(({ after }) => after);
    if (pair.length === 2 && gone && arrived)
      replacements.set(gone, []).set(arrived, [{ ...arrived, from: gone.path, before: gone.before }]);
  }
  return changes.flatMap((change) => replacements.get(change) ?? [change]);
}
