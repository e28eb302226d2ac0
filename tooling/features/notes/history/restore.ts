import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { fileAt } from '../../../core/git/objects.js';
import { requireRepository } from '../../../core/git/repository.js';
import { defineOperation } from '../../../core/operation.js';
import { archivePath } from '../../../core/vault/archive.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { toDisk, writablePath } from '../../../core/vault/paths.js';
import { createAtomically, writeAtomically } from '../../../core/vault/write.js';
import { readNoteAt } from './history.js';
import { findTrackedNote, revisionsOf } from './revisions.js';

export interface Restored {
  path: string;
  commit: string;
  /** Where the text that was replaced went, if git did not have it. */
  archived: string | null;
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
    const when = at ?? (await revisionsOf(repository, path)).find(({ change }) => change !== 'deleted')?.commit;
    if (when === undefined)
      throw new CairnError('not-found', `${path} has never been committed, so there is nothing to restore.`);
    const { commit, bytes } = await readNoteAt(vault, path, when);
    const committed = await fileAt(repository.top, 'HEAD', repository.prefix + path);
    const current = readIfPresent(toDisk(root, path));
    const archived = current && !current.equals(bytes) && !committed?.equals(current) ? archivePath(root, path) : null;
    if (archived && current) createAtomically(toDisk(root, archived), current);
    writeAtomically(toDisk(root, path), bytes);
    await vault.index.refresh({ paths: archived ? [path, archived] : [path] });
    return { path, commit, archived };
  },
);
