// The few memories that bear on one prompt.
import { allOf, type Condition, liveOfType } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import type { Project } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import { recordUse } from '../../../core/vault/usage.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Excerpt, findNotes, type Gist, gistOf, toExcerpts } from '../../search/index.js';
import { believedFacts } from '../index.js';
import { layOut } from './layout.js';
import type { Piece } from './section.js';
import { excerptPiece } from './sections/answers.js';
import { factPiece } from './sections/facts.js';

export interface ReminderRequest {
  prompt: string;
  project: Project | null;
  /** The session's own id, and the paths that it has been given before. */
  session: string;
  given: readonly string[];
}

const MAX_REMINDERS = 3;
const STATEMENT_TYPES = ['fact', 'decision', 'locus'];
const BUDGET = 1800;

/** A statement matches when it has a good part of the prompt, or the prompt a good part of it. */
function statementMatches({ words, ofText }: Excerpt, gist: Gist, isQuestion: boolean): boolean {
  return words >= 2 ? words / gist.words >= 0.3 || ofText >= 0.3 : words === 1 && isQuestion && gist.words <= 2;
}

/** A longer text has many words by chance, so it must have most of the prompt, and a few count only if the title has one.
 * An old order is no news; an old answer is. */
function passageMatches({ words, ofQuery, inTitle, type }: Excerpt, gist: Gist, isQuestion: boolean): boolean {
  const least = isQuestion || (type !== 'conversation' && type !== 'daily' && gist.words > 2) ? 2 : 3;
  return words >= (inTitle ? least : 4) && ofQuery * gist.share >= (words > 3 ? 0.5 : 0.7);
}

function findPieces(db: Database, vault: Vault, { prompt, project, session, given }: ReminderRequest): Piece[] {
  const gist = gistOf(db, prompt);
  if (gist.asked.query.optional.length === 0) return [];
  const isQuestion = /[?？]/.test(prompt.slice(0, 600));
  const unseen: Condition = {
    sql: `path NOT IN (SELECT value FROM json_each(?)) AND notes.id IS NOT ? AND path != 'CONTEXT.md'`,
    values: [JSON.stringify(given), session],
  };
  const best = (within: Condition, limit = MAX_REMINDERS): Excerpt[] =>
    toExcerpts(db, findNotes(db, gist.asked, { limit, within: allOf([within, unseen]) }));

  const candidates = best(liveOfType(...STATEMENT_TYPES), 3 * MAX_REMINDERS).filter((excerpt) =>
    statementMatches(excerpt, gist, isQuestion),
  );
  const isHere = (name: string): boolean =>
    project?.names.map(foldName).includes(foldName(name)) || foldName(prompt).includes(foldName(name));
  const facts = (candidates.length > 0 ? believedFacts(db, vault.root) : []).filter(
    ({ projects }) => projects.length === 0 || projects.some(isHere),
  );
  const statements = candidates.filter(
    ({ path, type }) => foldName(type) !== 'fact' || facts.some((fact) => fact.path === path),
  );
  const others = {
    sql: `type_key NOT IN ('fact', 'decision', 'locus', 'query', 'job', 'approval', 'skill', 'agent')`,
    values: [],
  };
  // The day's entry for this very session would match its next prompt.
  const ownLinks = db
    .column<string>('SELECT path FROM sessions JOIN notes USING (file) WHERE sessions.id = ?', session)
    .map((path) => path.slice(0, -3));
  const passages = (gist.asked.query.optional.length > 1 && gist.share >= 0.5 ? best(others) : []).filter(
    (excerpt) => passageMatches(excerpt, gist, isQuestion) && !ownLinks.some((link) => excerpt.text.includes(link)),
  );
  return [...statements, ...passages].slice(0, MAX_REMINDERS).map((excerpt) => {
    const fact = facts.find(({ path }) => path === excerpt.path);
    return fact ? factPiece(fact) : excerptPiece(excerpt);
  });
}

/** The text is empty when nothing matches well. No model is asked, since the person is waiting. */
export async function remindersFor(
  vault: Vault,
  request: ReminderRequest,
): Promise<{ text: string; sources: string[] }> {
  const pieces = await vault.index.read((db) => findPieces(db, vault, request), { refresh: false });
  const { text, sections } = layOut(
    [],
    [{ name: 'reminders', title: 'This may bear on the request', noun: 'note', weight: 1, pieces }],
    BUDGET,
  );
  const sources = sections.flatMap((section) => section.sources);
  recordUse(
    vault.root,
    sources.filter((path) => path.startsWith('facts/')),
  );
  return { text, sources };
}
