import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { findNote } from '../../../core/index/catalog.js';
import { defineOperation } from '../../../core/operation.js';
import { Models } from '../../models/index.js';
import { retrieve, toExcerpts } from '../../search/index.js';
import { runAgent } from './run.js';
import type { Host } from './team.js';

export interface Answer {
  /** Null when no model answered. */
  answer: string | null;
  /** The notes that it cites, or else those of the passages. */
  sources: string[];
  passages: { path: string; line: number; title: string; text: string }[];
  warnings: string[];
}

const askSchema = z.strictObject({
  question: z.string().trim().min(1),
  limit: z.int().min(1).max(50).default(5),
  model: z.boolean().default(true),
  refresh: refreshField,
});

/** It is not archived, so that no answer becomes the source of the next. */
export const answerQuestion = defineOperation(
  askSchema,
  async (vault, { question, ...scope }, host: Host): Promise<Answer> => {
    const { value, warnings } = await retrieve(vault, question, scope, toExcerpts);
    const passages = value.map(({ path, line, title, text }) => ({ path, line, title, text }));
    const models = new Models(vault, { afresh: true });
    const run =
      scope.model && models.usable('chat')
        ? await runAgent(
            vault,
            { name: 'extractor', task: question, folder: vault.root, maxTurns: 12, archive: false },
            host,
          )
        : null;
    if (run?.status !== 'completed' || run.answer === '') {
      const trouble = run ? [run.problem ?? `The extractor gave no answer (${run.status}).`] : models.warnings;
      return {
        answer: null,
        sources: [...new Set(passages.map(({ path }) => path))],
        passages,
        warnings: [...warnings, ...trouble],
      };
    }
    const sources = new Set<string>();
    for (const [, cited = ''] of run.answer.matchAll(/\[\[([^[\]|#]+?)(?::\d+)?(?:[|#][^[\]]*)?\]\]/g))
      await vault.index
        .read((db) => sources.add(findNote(db, cited)), { refresh: false })
        .catch(() => warnings.push(`The answer cites ${cited}, and there is no such note.`));
    return { answer: run.answer, sources: [...sources], passages, warnings };
  },
);
