// The few memories that bear on one prompt.
import { allMessages } from '../../../core/conversation/model.js';
import { allOf, type Condition, liveOfType } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import type { Project } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import type { DiskPath, VaultPath } from '../../../core/vault/paths.js';
import { recordUse } from '../../../core/vault/usage.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Excerpt, findNotes, type Gist, gistOf, toExcerpts } from '../../search/index.js';
import { looksLasting } from '../distill/extract/lasting.js';
import { believedStatements } from '../facts/store.js';
import { sharedCount, subjectOf } from '../facts/subject.js';
import { ProjectScope } from '../projects/scope.js';
import { type CandidateRecord, isStillSaid, openCandidates } from '../review/candidates.js';
import { recordGiven } from './given.js';
import { layOut } from './layout.js';
import { Others, onlyLinesOf } from './others.js';
import type { Piece } from './section.js';
import { excerptPiece } from './sections/answers.js';
import { factPiece, rulesSection } from './sections/facts.js';

export interface ReminderRequest {
  prompt: string;
  project: Project | null;
  /** The session's own id, and the paths that it has been given before. */
  session: string;
  given: readonly string[];
}

const MAX_REMINDERS = 3;
const STATEMENT_TYPES = ['fact', 'decision', 'locus'];
const MAX_CANDIDATES = 2;
const WHY = "it has the prompt's subject";
const BUDGET = 1800;

const NUDGE =
  "This request may state something lasting. If so, call Cairn's `remember` tool with the person's exact words as `quote`.\n\n";

/** A statement matches when it has the prompt's subject, and a good part of the prompt, or the prompt a good part of it. */
function statementMatches({ words, ofText, text }: Excerpt, gist: Gist, { subject, isQuestion }: Asking): boolean {
  const shared = sharedCount(subjectOf(text), subject);
  if (shared === 0) return false;
  return words >= 2
    ? words / gist.words >= 0.3 || ofText >= 0.3 || shared >= subject.size
    : isQuestion && subject.size <= 2;
}

/** A candidate is a few words, so one of them may be all of its subject. */
function candidateMatches(text: string, subject: ReadonlySet<string>): boolean {
  const own = subjectOf(text);
  const shared = sharedCount(own, subject);
  const fewer = Math.min(own.size, subject.size);
  return shared >= 2 ? shared / fewer >= 0.3 : shared === 1 && fewer <= 2;
}

/** A longer text has many words by chance, so it must have most of the prompt, and a few count only if the title has one.
 * An old order is no news; an old answer is. */
function passageMatches({ words, ofQuery, inTitle, type }: Excerpt, gist: Gist, isQuestion: boolean): boolean {
  const least = isQuestion || (type !== 'conversation' && type !== 'daily' && gist.words > 2) ? 2 : 3;
  return words >= (inTitle ? least : 4) && ofQuery * gist.share >= (words > 3 ? 0.5 : 0.7);
}

interface Asking extends ReminderRequest {
  root: DiskPath;
  scope: ProjectScope;
  others: Others;
  subject: ReadonlySet<string>;
  isQuestion: boolean;
}

/** What a tool printed or fetched is nobody's word, and is not put before an agent unasked. */
function spokenPart(root: DiskPath, excerpt: Excerpt): Excerpt | null {
  if (foldName(excerpt.type) !== 'conversation') return excerpt;
  const transcript = readNoteIfPresent(root, excerpt.path as VaultPath)?.transcript;
  if (!transcript) return excerpt;
  const spoken = allMessages(transcript).filter(({ role }) => role === 'user' || role === 'assistant');
  return onlyLinesOf(excerpt, spoken.map(({ text }) => text).join('\n'));
}

function findNotesFor(db: Database, asking: Asking): { rules: Piece[]; pieces: Piece[] } {
  const { root, prompt, session, given, scope, others, subject, isQuestion } = asking;
  const gist = gistOf(db, prompt);
  if (gist.asked.query.optional.length === 0) return { rules: [], pieces: [] };
  const unseen: Condition = {
    sql: `path NOT IN (SELECT value FROM json_each(?)) AND notes.id IS NOT ? AND path != 'CONTEXT.md'`,
    values: [JSON.stringify(given), session],
  };
  const open = allOf([unseen, others.notesWithout()]);
  const best = (within: Condition, limit: number): Excerpt[] =>
    toExcerpts(db, findNotes(db, gist.asked, { limit, within: allOf([within, open]) }));

  const matches = best(liveOfType(...STATEMENT_TYPES), 8 * MAX_REMINDERS).filter((one) =>
    statementMatches(one, gist, asking),
  );
  const believed = matches.length > 0 ? believedStatements(db, root) : [];
  const statements = matches.flatMap((excerpt) => {
    const fact = believed.find(({ path }) => path === excerpt.path);
    if (!fact) return foldName(excerpt.type) === 'locus' ? [{ isRule: false, piece: excerptPiece(excerpt) }] : [];
    const isRule = fact.isPersons && (fact.projectKeys.length === 0 || scope.has(fact.projectKeys));
    const piece = fact.isNote && !isRule ? excerptPiece(excerpt) : factPiece(fact, WHY);
    return others.hides(fact) ? [] : [{ isRule, piece }];
  });

  const rest = {
    sql: `type_key NOT IN ('fact', 'decision', 'locus', 'query', 'job', 'approval', 'skill', 'agent')`,
    values: [],
  };
  // The day's entry for this very session would match its next prompt.
  const ownLinks = db
    .column<string>('SELECT path FROM sessions JOIN notes USING (file) WHERE sessions.id = ?', session)
    .map((path) => path.slice(0, -3));
  const passages = (gist.asked.query.optional.length > 1 && gist.share >= 0.5 ? best(rest, MAX_REMINDERS) : [])
    .filter(
      (excerpt) => passageMatches(excerpt, gist, isQuestion) && !ownLinks.some((link) => excerpt.text.includes(link)),
    )
    .flatMap((excerpt) => {
      const trimmed = others.trim(excerpt);
      const shown = trimmed && spokenPart(root, trimmed);
      // What is left must still have what was matched.
      const wanted = Math.max(1, Math.min(2, sharedCount(subjectOf(excerpt.text), subject)));
      const hasSubject =
        shown &&
        sharedCount(subjectOf(shown === excerpt ? `${shown.title} ${shown.text}` : shown.text), subject) >= wanted;
      return hasSubject ? [{ isRule: false, piece: excerptPiece(shown) }] : [];
    });
  const chosen = [...statements, ...passages].slice(0, MAX_REMINDERS);
  const piecesOf = (areRules: boolean): Piece[] =>
    chosen.filter(({ isRule }) => isRule === areRules).map(({ piece }) => piece);
  return { rules: piecesOf(true), pieces: piecesOf(false) };
}

/** What the person once said in this project about the prompt's subject, and has not reviewed. */
function findCandidates(db: Database, { root, scope, subject, session, given }: Asking): Piece[] {
  // A stem may end in a letter that its word does not have.
  const beginnings = [...subject].slice(0, 40).map((stem) => (stem.length > 3 ? stem.slice(0, -1) : stem));
  const isWanted = ({ projectId, conversation, text }: CandidateRecord): boolean =>
    (projectId === null ? scope.project === null : scope.has([foldName(projectId)])) &&
    conversation !== session &&
    candidateMatches(text, subject);
  return openCandidates(db, root, isWanted, beginnings.every((one) => /^[\w]+$/.test(one)) ? beginnings : undefined)
    .map((candidate) => ({ candidate, source: `${candidate.path}#message-${candidate.message + 1}` }))
    .filter(({ source }) => !given.includes(source))
    .slice(0, MAX_CANDIDATES)
    .filter(({ candidate }) => isStillSaid(root, candidate))
    .map(({ candidate: { text, date }, source }) => ({
      source,
      text,
      about: `the person's remark of ${date}, which may have been meant for that task alone`,
      why: 'you once said it about this subject, and it waits for review',
    }));
}

/** The text is empty when nothing matches well. No model is asked, since the person is waiting. */
export async function remindersFor(
  vault: Vault,
  request: ReminderRequest,
): Promise<{ text: string; sources: string[] }> {
  const { root } = vault;
  const { prompt, project, session } = request;
  const db = await vault.index.read((open) => open, { refresh: false });
  const scope = new ProjectScope(db, root, project);
  const opening = prompt.slice(0, 600);
  const others = new Others(db, root, scope, prompt);
  const asking = { ...request, root, scope, others, subject: subjectOf(opening), isQuestion: /[?？]/.test(opening) };
  const { rules, pieces } = findNotesFor(db, asking);
  const candidates = asking.subject.size > 0 ? findCandidates(db, asking) : [];
  // The passage would say the candidate's words again, with no word of what they are.
  const notes = pieces.filter(({ text }) => !candidates.some((candidate) => text.includes(candidate.text)));
  const recalled = [
    {
      name: 'reminders',
      title: 'This may bear on the request',
      noun: 'note',
      why: WHY,
      weight: 1,
      pieces: [...candidates, ...notes],
    },
  ];
  const advice = vault.settings().hooks.remember && looksLasting(prompt) ? NUDGE : '';
  const { text, sections, reasons } = layOut({ rules: rulesSection(rules), advice, recalled }, BUDGET);
  const sources = sections.flatMap((section) => section.sources);
  recordUse(
    root,
    sources.filter((path) => path.startsWith('facts/')),
  );
  recordGiven(root, session, { kind: 'prompt', text, reasons });
  return { text, sources };
}
