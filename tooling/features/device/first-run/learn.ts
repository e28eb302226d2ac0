// Distils after an import, and sums up what came of it.
import { plainText } from '../../../core/note/plain-text.js';
import { clip } from '../../../core/text/lines.js';
import type { Vault } from '../../../core/vault/vault.js';
import { distill, startReadingInBackground } from '../../memory/distill/index.js';
import { believedStatements, type StoredFact } from '../../memory/index.js';
import { review } from '../../memory/review/index.js';
import { Models } from '../../models/index.js';

export interface Learned {
  /** How many conversations were distilled, how many of them a model read, and how many are left for `cairn distill`. */
  conversations: number;
  byModel: number;
  remaining: number;
  /** What the vault did not have before: the person's own rules, decisions, and all other facts. */
  rules: number;
  decisions: number;
  facts: number;
  examples: { path: string; text: string; project: string | null }[];
  /** How many candidates wait in `cairn review`. */
  waiting: number;
  warnings: string[];
}

/** A model takes seconds and tokens for each conversation, and the person has only asked for an import. */
const READ_BY_MODEL = 10;
const EXAMPLES = 5;

export async function learn(vault: Vault): Promise<Learned> {
  const statements = (): Promise<StoredFact[]> =>
    vault.index.read((db) => believedStatements(db, vault.root), { refresh: true });
  const before = new Set((await statements()).map(({ path }) => path));
  const models = new Models(vault);
  // Any other reader, such as a coding agent, is not waited for here.
  const options = models.usable('chat') ? { limit: READ_BY_MODEL } : { model: false };
  const { conversations, byModel, remaining, warnings, skipped } = await distill(vault, options);
  startReadingInBackground(vault);
  const added = (await statements()).filter(({ path }) => !before.has(path)).reverse();
  const decisions = added.filter(({ category }) => category === 'decision');
  const rules = added.filter(({ category, isPersons }) => isPersons && category !== 'decision');
  const facts = added.filter(({ category, isPersons }) => !isPersons && category !== 'decision');
  return {
    conversations,
    byModel,
    remaining,
    rules: rules.length,
    decisions: decisions.length,
    facts: facts.length,
    examples: [...rules, ...decisions, ...facts]
      .slice(0, EXAMPLES)
      .map(({ path, text, projects }) => ({ path, text: clip(plainText(text), 200), project: projects[0] ?? null })),
    waiting: (await review(vault, {})).total,
    warnings: [...models.warnings, ...warnings, ...skipped.map(({ path, reason }) => `${path}: ${reason}`)],
  };
}
