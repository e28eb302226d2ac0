import * as z from 'zod';
import { withProperties } from '../../../core/note/edit.js';
import { defineOperation } from '../../../core/operation.js';
import { today } from '../../../core/text/dates.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { isArchived } from '../../../core/vault/paths.js';
import { type Writer, writing } from '../../notes/index.js';
import { findStatement, isIn, selectDecisions, selectFacts } from './store.js';

export interface Forgotten {
  path: string;
  text: string;
  /** Where it is now. */
  archived: string;
}

export const forgetFact = defineOperation(
  z.strictObject({
    fact: z.string().trim().min(1).describe('Its path, the end of its name, or words from its text'),
    room: z.string().optional().describe('Look only in this room'),
  }),
  (vault, { fact, room }): Promise<Forgotten> =>
    writing(vault, async (writer) => {
      const { path, text } = await vault.index.read(
        (db) =>
          findStatement(
            [...selectFacts(db, vault.root), ...selectDecisions(db, vault.root)]
              .filter(({ path: one }) => !isArchived(one))
              .filter(isIn(room)),
            fact,
          ),
        { refresh: true },
      );
      return { path, text, archived: await retireFact(writer, path, today()) };
    }),
);

/** Archives a fact, with the day from which it no longer holds. The move comes first: it alone ends the belief. */
export async function retireFact(writer: Writer, path: VaultPath, until: string, to?: VaultPath): Promise<VaultPath> {
  const existing = writer.read(path);
  const text = existing && withProperties(existing.text, existing.note, { until });
  const archived = await writer.archive(path, to);
  if (text) await writer.edit(archived, () => text);
  return archived;
}
