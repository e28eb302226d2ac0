import { type Change, isRegularFile } from '../../../core/git/changes.js';
import { blobSizes, readBlobs } from '../../../core/git/objects.js';
import { MAX_NOTE_BYTES } from '../../../core/note/limits.js';
import { isNotePath, type VaultPath } from '../../../core/vault/paths.js';
import { MAX_READ_BYTES, type Subject } from './checked-file.js';
import { PlainTexts } from './plain-texts.js';

const BATCH_BYTES = 16 * 1024 * 1024;

/** The files of some changes inside a vault, newest first, read a few megabytes at a time. */
export async function* subjectsOf(
  cwd: string,
  prefix: string,
  all: readonly Change[],
  isIgnored: (path: VaultPath) => boolean,
): AsyncGenerator<Subject> {
  const changes = all.filter(({ path }) => path.startsWith(prefix));
  const idsOf = ({ path, before, others, after }: Change): string[] =>
    [after, ...(isNotePath(path) ? [before, ...others] : [])].filter(isRegularFile).map(({ id }) => id);
  const ids = [...new Set(changes.flatMap(idsOf))];
  if (changes.length === 0) return;
  const [found, plainTexts] = await Promise.all([blobSizes(cwd, ids), PlainTexts.of(cwd, prefix, all)]);
  const sizes = new Map(found.map((size, at) => [ids[at], size]));
  const sizeOf = (id: string | undefined): number => sizes.get(id) ?? 0;
  const seen = new Set<string>();

  for (let start = 0, end = 0; start < changes.length; start = end) {
    for (let bytes = 0; end < changes.length && bytes < BATCH_BYTES; end++)
      bytes += idsOf(changes[end] as Change).reduce((sum, id) => sum + sizeOf(id), 1000);
    const batch = changes.slice(start, end);
    const wanted = [...new Set(batch.flatMap(idsOf))].filter((id) => sizeOf(id) <= MAX_READ_BYTES);
    const contents = new Map((await readBlobs(cwd, wanted)).map((bytes, at) => [wanted[at], bytes]));
    const contentOf = await plainTexts.read(batch, contents);
    for (const change of batch) {
      const { path: full, before, others, after, heading } = change;
      const path = full.slice(prefix.length) as VaultPath;
      const parents = [before, ...others];
      const earlier = parents.includes(null)
        ? []
        : parents.map((entry) => {
            const { bytes } = contentOf(change, isNotePath(path) ? entry : null);
            return bytes && bytes.length <= MAX_NOTE_BYTES ? bytes : null;
          });
      const content = { size: sizeOf(after?.id), ...contentOf(change, after), deleted: after === null };
      yield { path, ...content, earlier, ignored: isIgnored(path), superseded: seen.has(path), commit: heading };
      seen.add(path);
    }
  }
}
