// Turns a client's answer into findings. Nothing in it is believed until it is found in the person's own words.
import * as z from 'zod';
import { parseJson } from '../../../../core/text/json.js';
import { clip } from '../../../../core/text/lines.js';
import type { Finding } from '../findings.js';
import type { KnownFact, Part } from './batch.js';
import { findQuote, staysWithin } from './quote.js';

const MAX_FOR_MESSAGE = 3;
/** Above most of what the patterns put up for review. */
const UNSURE_SCORE = 0.8;

/** What is said in a project belongs to it, unless it is about the person. */
export const aboutField = z.enum(['project', 'person']);

const itemSchema = z.object({
  message: z.coerce.number(),
  quote: z.string(),
  text: z
    .string()
    .transform((text) => clip(text, 500))
    .pipe(z.string().min(1)),
  kind: z.enum(['rule', 'preference', 'decision', 'profile', 'fact', 'contact']).catch('fact'),
  name: z.string().trim().min(1).max(80).optional().catch(undefined),
  about: aboutField.catch('project'),
  sure: z.boolean().catch(true),
  replaces: z.int().nullish().catch(null),
});
type Item = z.output<typeof itemSchema>;

/** One item that does not fit costs only itself. */
const answerSchema = z.object({
  items: z.array(z.unknown()).transform((items) => items.flatMap((item) => itemSchema.safeParse(item).data ?? [])),
});

/** The items of an answer, which may be fenced or have words around it. Null when it is not what was asked for. */
export function itemsIn(answer: string): Item[] | null {
  const start = answer.search(/\{\s*"items"/);
  const json = answer.slice(start < 0 ? answer.indexOf('{') : start, answer.lastIndexOf('}') + 1);
  return answerSchema.safeParse(parseJson(json)).data?.items ?? null;
}

function findingOf(item: Item, message: number, quote: string, supersedes: string | undefined): Finding | null {
  const { text, kind, name, about, sure } = item;
  if (kind === 'contact') return sure && name && quote.includes(name) ? { kind, message, text, name } : null;
  // A candidate is shown as a quotation, so it keeps the person's words.
  if (!sure) return { kind: 'candidate', message, text: quote, score: UNSURE_SCORE };
  if (kind === 'decision') return { kind, message, text, quote, supersedes };
  const category = kind === 'fact' ? 'project' : kind;
  return { kind: 'fact', message, text, quote, supersedes, category, isGlobal: about === 'person' };
}

/** The findings for each part of the batch. */
export function findingsOf(items: readonly Item[], batch: readonly Part[], known: readonly KnownFact[]): Finding[][] {
  let count = 0;
  return batch.map(({ project, day, prompts }) =>
    prompts.flatMap(({ message, sentences }) => {
      count++;
      const findings = items.flatMap((item) => {
        const quote = item.message === count && findQuote(sentences, item.quote);
        if (!quote) return [];
        const rival = known[(item.replaces ?? 0) - 1];
        // One project's exception leaves the others, and the person's general rule, as they are.
        const sharesScope =
          rival?.projects.length === 0
            ? item.about === 'person' || project === null
            : rival?.projects.includes(project ?? '');
        const replaced = sharesScope ? rival : undefined;
        // The newest is read first, so an old conversation may say what has since been taken back.
        if (replaced && replaced.created > day && day !== '') return [];
        const sure = item.sure && staysWithin(sentences, item.text);
        return findingOf({ ...item, sure }, message, quote, replaced?.path) ?? [];
      });
      return findings.slice(0, MAX_FOR_MESSAGE);
    }),
  );
}
