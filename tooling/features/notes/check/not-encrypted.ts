import { attributesMention } from '../../../core/git/attribute-files.js';
import { type Change, isRegularFile } from '../../../core/git/changes.js';
import { isCiphertext, isGitCrypt, UNLOCK } from '../../../core/git/git-crypt.js';
import { readBlobs } from '../../../core/git/objects.js';
import type { Repository } from '../../../core/git/repository.js';
import { filtersOf } from '../../../core/git/rules.js';
import type { Problem } from '../../../core/problem.js';

const BLOBS_AT_ONCE = 50;

/** Files that git-crypt is to encrypt, and that git holds in the clear. It does so without a word where there is no key. */
export async function notEncrypted({ top, prefix }: Repository, changes: readonly Change[]): Promise<Problem[]> {
  const files = changes.filter(({ path, after }) => path.startsWith(prefix) && isRegularFile(after));
  const paths = new Set(files.map(({ path }) => path));
  if (!attributesMention(top, paths, 'git-crypt')) return [];
  const filters = await filtersOf(top, [...paths]);
  const waiting = files.filter(({ path }) => isGitCrypt(filters.get(path)));
  const problems: Problem[] = [];
  while (waiting.length > 0) {
    const batch = waiting.splice(0, BLOBS_AT_ONCE);
    const blobs = await readBlobs(
      top,
      batch.map(({ after }) => after?.id ?? ''),
    );
    for (const { path, heading } of batch.filter((_, at) => blobs[at]?.length && !isCiphertext(blobs[at]))) {
      const message = heading
        ? `it is to be encrypted, and was committed in the clear (commit ${heading.slice(0, 8)})`
        : `it is to be encrypted, and is staged in the clear; ${UNLOCK} if need be, and \`git add --renormalize\` it`;
      problems.push({ path: path.slice(prefix.length), line: 1, rule: 'not-encrypted', severity: 'error', message });
    }
  }
  return problems;
}
