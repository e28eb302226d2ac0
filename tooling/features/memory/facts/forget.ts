import * as z from 'zod';
import { defineOperation } from '../../../core/operation.js';
import { projectAt } from '../../../core/project.js';
import { today } from '../../../core/text/dates.js';
import { archivePath } from '../../../core/vault/archive.js';
import { isArchived } from '../../../core/vault/paths.js';
import { writing } from '../../notes/index.js';
import { findStatement, isIn, selectDecisions, selectFacts } from './store.js';
import { supersede } from './write.js';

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
  (vault, { fact, room }, from: { folder?: string } | undefined): Promise<Forgotten> =>
    writing(vault, async (writer) => {
      const found = await vault.index.read(
        (db) =>
          findStatement(
            [...selectFacts(db, vault.root), ...selectDecisions(db, vault.root)]
              .filter(({ path: one }) => !isArchived(one))
              .filter(isIn(room)),
            fact,
          ),
        { refresh: true },
      );
      const { path, text } = found;
      // Forgotten in one of its projects, a fact stays for the others.
      const here = from?.folder === undefined ? null : projectAt(from.folder, vault.root);
      const archived = archivePath(vault.root, path);
      await supersede(writer, found, { projects: here?.names, projectIds: here?.ids, created: today() }, archived);
      return { path, text, archived };
    }),
);
