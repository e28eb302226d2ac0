import * as z from 'zod';
import { countNotes, storedProblems } from '../../../core/index/catalog.js';
import { defineOperation } from '../../../core/operation.js';
import type { Problem } from '../../../core/problem.js';
import { placeEditorSchemas } from '../../../core/settings/editor-schemas.js';
import { refreshProducts } from '../../reports/index.js';

export interface IndexReport {
  notes: number;
  changed: number;
  removed: number;
  /** Of the whole vault, not only of the changed notes. */
  problems: Problem[];
}

export const updateIndex = defineOperation(
  z.strictObject({ rebuild: z.boolean().default(false).describe('Read every file again') }),
  async (vault, { rebuild }): Promise<IndexReport> => {
    const { changed, removed, problems } = await vault.index.refresh({ rebuild });
    await refreshProducts(vault);
    placeEditorSchemas(vault.root);
    return vault.index.read(
      (db) => ({
        notes: countNotes(db),
        changed: changed.length,
        removed: removed.length,
        problems: [...problems, ...storedProblems(db)],
      }),
      { refresh: false },
    );
  },
);
