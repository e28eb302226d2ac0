import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { isRegularFile } from '../../../core/git/changes.js';
import { isCommitted } from '../../../core/git/checked-out.js';
import { type Repository, requireRepository } from '../../../core/git/repository.js';
import { filtersOf, mayEncrypt } from '../../../core/git/rules.js';
import { gitBytes } from '../../../core/git/run.js';
import { defineOperation } from '../../../core/operation.js';
import type { AddedRule } from '../../../core/protection/guard.js';
import { keepFilter, keepProtection, withRules } from '../../../core/protection/keep.js';
import { isLockedFile } from '../../../core/protection/locked-files.js';
import { archivePath } from '../../../core/vault/archive.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { toDisk, writablePath } from '../../../core/vault/paths.js';
import { createAtomically, writeAtomically } from '../../../core/vault/write.js';
import { readNoteAt } from './history.js';
import { findTrackedNote, revisionsOf, type Version } from './revisions.js';

export interface Restored {
  path: string;
  commit: string;
  /** Where the text that was replaced went, if git did not have it. */
  archived: string | null;
  /** The rules that were added to keep the text protected. */
  rules?: AddedRule[];
}

export const restoreNote = defineOperation(
  z.strictObject({
    note: z.string().min(1),
    at: z.string().min(1).optional().describe('A date or revision; by default the last version that was committed'),
  }),
  async (vault, { note, at }): Promise<Restored> => {
    const { root } = vault;
    const repository = requireRepository(root);
    const path = writablePath(root, await findTrackedNote(vault, repository, note));
    const full = repository.prefix + path;
    const when = at ?? (await revisionsOf(repository, path)).find(({ change }) => change !== 'deleted')?.commit;
    if (when === undefined)
      throw new CairnError('not-found', `${path} has never been committed, so there is nothing to restore.`);
    const version = await readNoteAt(vault, path, when);
    const bytes = await asWrittenToday(repository, full, version);
    const current = readIfPresent(toDisk(root, path));
    const replaced = current?.equals(bytes) ? null : current;
    // Going back to the committed text is how a forbidden edit is undone.
    if (replaced && isLockedFile(root, path, replaced))
      if (!isLockedFile(root, path, bytes) || !(await isCommitted(repository, full, bytes)))
        throw new CairnError('blocked', `${path} is locked. Unlock it first.`);

    const archived = replaced && !(await isCommitted(repository, full, replaced)) ? archivePath(root, path) : null;
    const rules = [
      ...(archived ? await keepProtection(root, [[path, archived]], { isCopy: true }) : []),
      ...(mayEncrypt(version.filter) ? await keepFilter(repository, path, version.filter) : []),
    ];
    if (archived && replaced) createAtomically(toDisk(root, archived), replaced);
    writeAtomically(toDisk(root, path), bytes);
    await vault.index.refresh({ paths: archived ? [path, archived] : [path] });
    return { path, commit: version.commit, archived, ...withRules(rules) };
  },
);

/** With the line ends and the encoding that git expects at this path now, or it could not read the file back. */
async function asWrittenToday({ top }: Repository, path: string, { entry, filter, bytes }: Version): Promise<Buffer> {
  if (filter !== undefined || !isRegularFile(entry) || (await filtersOf(top, [path])).size > 0) return bytes;
  return gitBytes(top, ['cat-file', '--filters', `--path=${path}`, entry.id]);
}
