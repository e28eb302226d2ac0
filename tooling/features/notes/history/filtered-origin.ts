import { CairnError } from '../../../core/errors.js';
import type { Change } from '../../../core/git/changes.js';
import { filesAt } from '../../../core/git/checked-out.js';
import { GitConfig } from '../../../core/git/config.js';
import type { Repository } from '../../../core/git/repository.js';
import { isNotePath } from '../../../core/vault/paths.js';

const MAX_CANDIDATES = 200;

/** A move rewrites links, and may change line ends. */
const gistOf = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/\r|(?<=\]\()[^\n)]*|(?<=\[\[)[^\n\]]*/g, '');

/** Where a note that a commit added came from. git sees no rename when a filter stores the two sides differently. */
export async function filteredOrigin(
  repository: Repository,
  commit: string,
  path: string,
  changes: readonly Change[],
): Promise<string | undefined> {
  const gone = changes.flatMap((change) => (!change.after && isNotePath(change.path) ? [change.path] : []));
  if (gone.length === 0 || gone.length > MAX_CANDIDATES || !isNotePath(path)) return undefined;
  if ((await GitConfig.read(repository.top)).namesIn('filter').length === 0) return undefined;
  const added = (await filesAt(repository, commit, [path])).get(path);
  if (!added || added instanceof CairnError || added.bytes.length === 0) return undefined;
  const alike = [...(await filesAt(repository, `${commit}^`, gone))].filter(
    ([, file]) =>
      !(file instanceof CairnError) && (file.filter ?? added.filter) && gistOf(file.bytes) === gistOf(added.bytes),
  );
  return alike.length === 1 ? alike[0]?.[0] : undefined;
}
