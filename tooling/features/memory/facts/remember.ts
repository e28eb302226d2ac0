import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { dayField } from '../../../core/fields.js';
import { isPersonsWord, MAX_FACT_CHARS } from '../../../core/note/fact.js';
import { asNames, field } from '../../../core/note/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { today } from '../../../core/text/dates.js';
import { withoutPrivate } from '../../../core/text/private.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { recordUse } from '../../../core/vault/usage.js';
import { writing } from '../../notes/index.js';
import { keysOf } from '../projects/belonging.js';
import { findQuoted } from './quotes.js';
import { belongingFor } from './reach.js';
import { believedStatements, DEFAULT_CATEGORY, findStatement, isIn, type StoredFact } from './store.js';
import { sharedCount, stemsOf } from './subject.js';
import { goesBack, meet, replaces, twinOf } from './succession.js';
import { soundsLikeRule } from './wording.js';
import { type Stored, storeFact } from './write.js';

export interface Remembered extends Stored {
  /** Where it holds: in the projects named, or everywhere. */
  scope: 'project' | 'everywhere';
  projects: string[];
  /** It counts as the person's own word. A quoted one comes to, once its words are found in their messages. */
  isPersons: boolean;
  /** Facts with most of the same words, which it may be meant to replace. */
  similar?: { path: string; text: string }[];
}

/** Who asks, and from where. Neither is the caller's to claim. */
export interface Speaker {
  isPerson?: boolean;
  folder?: string;
}

const PERSONS_KINDS = /^(?:rule|preference|profile|decision)$/i;
const line = z.string().trim().min(1).max(300).regex(/^.*$/, 'must be one line');
const SIMILARITY = 0.5;

export const remember = defineOperation(
  z.strictObject({
    text: z
      .string()
      .trim()
      .min(1, 'must not be empty')
      .max(MAX_FACT_CHARS, `must be at most ${MAX_FACT_CHARS} characters; write a note for more`)
      .describe('One statement that makes sense by itself'),
    category: line
      .optional()
      .describe('Such as rule, preference, profile, decision, architecture, pattern, gotcha or error'),
    tags: z.array(line).max(50).default([]),
    source: line.optional().describe('Where it was learnt'),
    quote: z
      .string()
      .trim()
      .min(1)
      .max(2000)
      .optional()
      .describe("The person's own words, copied exactly, when it is something that they said"),
    project: line
      .optional()
      .describe('The project that it holds for; by default the one that you work in, unless it is about the person'),
    everywhere: z.boolean().default(false).describe('It holds in every project'),
    room: line.optional(),
    onlyRoom: z.boolean().default(false).describe('Neither see nor change a fact outside the room'),
    pinned: z.boolean().optional().describe('A pinned fact never decays'),
    supersedes: z.string().trim().min(1).optional().describe('The path of the fact or decision that this one replaces'),
    date: dayField
      .refine((day) => day <= today(), 'must not be in the future')
      .optional()
      .describe('Since when it holds'),
  }),
  (vault, input, speaker: Speaker | undefined): Promise<Remembered> =>
    writing(vault, async (writer) => {
      const { text, supersedes, source, onlyRoom, date = today(), ...given } = input;
      if (given.everywhere && given.project) throw new CairnError('usage', 'Give a project or everywhere, not both.');
      await vault.index.refresh({ paths: ['facts', 'decisions'] as VaultPath[] });
      const db = await vault.index.read((open) => open, { refresh: false });
      const believed = believedStatements(db, vault.root).filter(isIn(onlyRoom ? given.room : undefined));
      // What takes a fact's place is the same kind of thing, unless it says otherwise.
      const model = supersedes === undefined ? undefined : findStatement(believed, supersedes);
      if (model && model.created > date)
        throw new CairnError(
          'usage',
          `${model.path} dates from ${model.created}, so a fact from ${date} cannot replace it.`,
        );
      const quote = given.quote && redactSecrets(withoutPrivate(given.quote, true)).text;
      const category = given.category ?? model?.category;
      const isRule = model?.isPersons || PERSONS_KINDS.test(category ?? '') || soundsLikeRule(text);
      const belonging = belongingFor(db, vault.root, { ...given, text, category, model, folder: speaker?.folder });
      const reach = { projects: belonging.projects, projectKeys: keysOf(belonging) };
      const found =
        quote && findQuoted(db, vault.root, quote, text, { ...reach, room: onlyRoom ? given.room : undefined });
      const statement = {
        text,
        created: date,
        category: category ?? DEFAULT_CATEGORY,
        isPersons: Boolean(found || (speaker?.isPerson && isRule)),
        pinned: given.pinned ?? model?.pinned ?? false,
        ...reach,
      };
      const facts = believed.filter(({ isNote }) => !isNote);
      const isException = model?.projectKeys.length === 0 && !given.project && belonging.projects.length > 0;
      const older = model && !isException ? [model] : believed.filter((other) => replaces(statement, other));
      const twin = twinOf(statement, facts);
      const stored = await storeFact(
        writer,
        {
          ...belonging,
          text,
          quote,
          category,
          created: date,
          isPersons: statement.isPersons,
          isRestated: twin && goesBack(statement, twin, believed),
          widens: given.everywhere && statement.isPersons,
          supersedes: older,
          sources: [source || [], found || []].flat(),
          isExplicit: true,
          tags: given.tags.length > 0 ? given.tags : model?.tags,
          room: given.room ?? model?.room ?? undefined,
          pinned: given.pinned ?? (model?.pinned || undefined),
        },
        twin ? [twin] : [],
      );
      if (!stored.added) recordUse(vault.root, [stored.path]);
      const { properties = {} } = writer.read(stored.path as VaultPath)?.note ?? {};
      const projects = asNames([field(properties, 'project')].flat());
      const similar =
        stored.added && older.length === 0
          ? similarFacts(
              text,
              facts.filter((other) => meet(statement, other)),
            )
          : [];
      return {
        ...stored,
        scope: projects.length > 0 ? 'project' : 'everywhere',
        projects,
        isPersons: isPersonsWord(properties),
        ...(similar.length > 0 && { similar }),
      };
    }),
);

function similarFacts(text: string, facts: readonly StoredFact[]): NonNullable<Remembered['similar']> {
  const words = stemsOf(text);
  const isSimilar = (fact: StoredFact): boolean => {
    const others = stemsOf(fact.text);
    const shared = sharedCount(others, words);
    return shared >= 2 && shared / (words.size + others.size - shared) >= SIMILARITY;
  };
  return facts
    .filter(isSimilar)
    .slice(-3)
    .map(({ path, text: other }) => ({ path, text: other }));
}
