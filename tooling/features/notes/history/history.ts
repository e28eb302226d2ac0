import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { requireRepository } from '../../../core/git/repository.js';
import { defineOperation } from '../../../core/operation.js';
import type { Vault } from '../../../core/vault/vault.js';
import { findTrackedNote, type Revision, revisionsOf, type Version, versionAt } from './revisions.js';

export interface NoteHistory {
  path: string;
  revisions: Revision[];
}

export const noteHistory = defineOperation(
  z.strictObject({ note: z.string().min(1), limit: z.int().min(1).optional() }),
  async (vault, { note, limit }): Promise<NoteHistory> => {
    const repository = requireRepository(vault.root);
    const path = await findTrackedNote(vault, repository, note);
    return { path, revisions: (await revisionsOf(repository, path)).slice(0, limit) };
  },
);

export async function readNoteAt(vault: Vault, reference: string, at: string): Promise<Version> {
  const repository = requireRepository(vault.root);
  const path = await findTrackedNote(vault, repository, reference);
  const version = await versionAt(repository, path, at);
  if (version) return version;
  throw new CairnError('not-found', `${path} did not exist at ${at}. \`cairn history\` shows when it did.`);
}
