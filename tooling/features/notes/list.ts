import * as z from 'zod';
import { refreshField } from '../../core/fields.js';
import { givenFilters, type NoteSummary, selectNotes } from '../../core/index/catalog.js';
import { defineOperation } from '../../core/operation.js';

export interface NoteList {
  notes: NoteSummary[];
}

export const listNotes = defineOperation(
  z.strictObject({
    type: z.string().optional(),
    tag: z.string().optional().describe('Includes the tags nested under it'),
    room: z.string().optional(),
    in: z.string().optional().describe('A folder of the vault'),
    refresh: refreshField,
  }),
  async (vault, { type, tag, room, in: folder, refresh }): Promise<NoteList> => {
    const filters = givenFilters({ type, tag, room, folder });
    return { notes: await vault.index.read((db) => selectNotes(db, filters), { refresh }) };
  },
);
