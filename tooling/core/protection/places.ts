// Chooses what new rules are about. A folder is better than a name: it tells less, and covers what is added later.
import ignore from 'ignore';
import { statIfPresent } from '../vault/files.js';
import { type DiskPath, diskPath, folderOf, nameOf } from '../vault/paths.js';
import type { Guard, Place, Transfer } from './guard.js';

/** A name that no rule singles out, to ask what holds for a whole folder. */
const ANY = 'cairn-any';

interface Candidate {
  place: Place;
  /** If these sources are protected, so is all that the place stands for. */
  probes: string[];
}

/** The folders above a destination that stand for folders above the source, topmost first. */
function pairedFolders([from, to]: Transfer, given: ReadonlySet<string>): Transfer[] {
  const pair: Transfer = [folderOf(from), folderOf(to)];
  const isPaired = given.has(pair.join('\0')) || nameOf(pair[0]) === nameOf(pair[1]);
  return isPaired && !pair.includes('') ? [...pairedFolders(pair, given), pair] : [];
}

function candidatesFor(root: DiskPath, guard: Guard, file: Transfer, given: ReadonlySet<string>): Candidate[] {
  // A rule about a folder that is there already would change what happens to other files.
  const folders = pairedFolders(file, given).filter(([, to]) => !statIfPresent(diskPath(root, to)));
  const whole = folders.map(([from, to]) => ({
    place: { path: `${to}/` },
    probes: [`${from}/${ANY}`, `${from}/${ANY}-folder/${ANY}`],
  }));
  const [from, to] = folders.at(-1) ?? [];
  const glob = guard.globOf?.(file[0]) ?? /\.\w+$/.exec(file[0])?.[0].replace('.', '*.');
  if (!to || !glob?.includes('*')) return whole;
  return [...whole, { place: { path: `${to}/`, glob }, probes: [`${from}/${glob.replaceAll('*', ANY)}`] }];
}

function coverOf({ path, glob }: Place): (file: string) => boolean {
  if (glob === undefined) return (file) => file.startsWith(path);
  const names = ignore({ ignorecase: false, allowRelativePaths: true }).add(glob);
  return (file) => `${folderOf(file)}/` === path && names.ignores(nameOf(file));
}

/** The widest places that cover the exposed files, and none that was treated differently. Each comes with a source. */
export async function placesFor(
  root: DiskPath,
  guard: Guard,
  { given, files, exposed }: Record<'given' | 'files' | 'exposed', readonly Transfer[]>,
  values: ReadonlyMap<string, string>,
): Promise<[Place, from: string][]> {
  const pairs = new Set(given.map((pair) => pair.join('\0')));
  const candidates = exposed.map((file) => candidatesFor(root, guard, file, pairs));
  const probed = await guard.before([...new Set(candidates.flat().flatMap(({ probes }) => probes))]);
  const chosen = new Map<string, [Place, string]>();
  const verdicts = new Map<string, boolean>();
  for (const [at, [from, to]] of exposed.entries()) {
    const value = values.get(from);
    const fits = ({ place, probes }: Candidate): boolean => {
      const key = JSON.stringify([place, value]);
      if (!verdicts.has(key)) {
        const covers = coverOf(place);
        const isAlike = files.every(([source, target]) => values.get(source) === value || !covers(target));
        verdicts.set(key, isAlike && probes.every((probe) => probed.get(probe) === value));
      }
      return verdicts.get(key) === true && coverOf(place)(to);
    };
    const place = candidates[at]?.find(fits)?.place ?? { path: to };
    chosen.set(JSON.stringify(place), [place, from]);
  }
  return [...chosen.values()];
}
