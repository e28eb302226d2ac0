import * as z from 'zod';
import { inertText } from '../../../core/conversation/markup.js';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import { MAX_FACT_CHARS } from '../../../core/note/fact.js';
import type { Note } from '../../../core/note/parse.js';
import { defineOperation } from '../../../core/operation.js';
import { today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { archivePath } from '../../../core/vault/archive.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { type Writer, writing } from '../../notes/index.js';
import { believedStatements, lastSaid, type StoredFact } from '../facts/store.js';
import { replaces, twinOf } from '../facts/succession.js';
import { isAboutThePerson } from '../facts/wording.js';
import { storeFact, supersede } from '../facts/write.js';
import { keysOf } from '../projects/belonging.js';
import { findProject } from '../projects/known.js';
import { ProjectScope } from '../projects/scope.js';
import { candidateRecords, isStillSaid, type OpenCandidate, openCandidates } from './candidates.js';
import { findRivals, type Rivals, settledPairs } from './rivals.js';

export interface Candidate {
  id: string;
  text: string;
  /** As in a fact: a link to the message. */
  source: string;
  date: string;
  project: string | null;
  /** For a statement that is believed already: the earlier one that it may contradict. */
  conflictsWith?: { path: string; text: string; date: string };
}

export interface Review {
  /** The likeliest first. */
  candidates: Candidate[];
  /** How many wait, whatever the limit. */
  total: number;
}

function fromRivals({ id, later, earlier }: Rivals): Candidate {
  return {
    id,
    text: later.text,
    source: later.sources[0] ?? later.path,
    date: lastSaid(later),
    project: later.projects[0] ?? earlier.projects[0] ?? null,
    conflictsWith: { path: earlier.path, text: earlier.text, date: lastSaid(earlier) },
  };
}

export const review = defineOperation(
  z.strictObject({
    limit: z.int().min(1).default(20),
    project: z.string().min(1).optional().describe("A project's name or folder; by default all"),
    refresh: refreshField,
  }),
  ({ root, index }, { limit, project, refresh }): Promise<Review> =>
    index.read(
      (db) => {
        const scope = project === undefined ? undefined : new ProjectScope(db, root, findProject(db, root, project));
        const pairs = findRivals(db, root, believedStatements(db, root)).filter(
          ({ later, earlier }) => scope?.has([...later.projectKeys, ...earlier.projectKeys]) ?? true,
        );
        const open = openCandidates(db, root).filter(
          ({ projectId }) => scope?.has([foldName(projectId ?? '')]) ?? true,
        );
        const candidates = pairs.reverse().slice(0, limit).map(fromRivals);
        const notes = new Map<string, Note | null>();
        let total = pairs.length + open.length;
        for (const candidate of open) {
          if (candidates.length >= limit) break;
          const { id, text, source, date } = candidate;
          if (isStillSaid(root, candidate, notes))
            candidates.push({ id, text, source, date, project: candidate.project });
          else total--;
        }
        return { candidates, total };
      },
      { refresh },
    ),
);

export interface Settled {
  id: string;
  /** The statement that holds now, and what went to the archive. */
  path: string | null;
  archived: string[];
}

const settleInput = z
  .strictObject({
    id: z.string().min(1),
    action: z
      .enum(['keep', 'drop', 'both'])
      .describe('Of a pair, keep and drop are said of the later one, and both keeps the two'),
    text: z.string().trim().min(1).max(MAX_FACT_CHARS).optional().describe('With keep: these words in its place'),
    everywhere: z.boolean().default(false).describe('With keep: it holds in every project'),
  })
  .refine(
    ({ action, text, everywhere }) => action === 'keep' || !(text || everywhere),
    'text and everywhere go with keep',
  );
type Choice = z.output<typeof settleInput>;

export const settleCandidate = defineOperation(settleInput, (vault, choice): Promise<Settled> => {
  requirePerson('settle what waits for review');
  return writing(vault, async (writer) => {
    const db = await vault.index.read((open) => open, { refresh: true });
    const believed = believedStatements(db, vault.root);
    const candidate = openCandidates(db, vault.root).find(({ id }) => id === choice.id);
    if (candidate) return settleOne(writer, candidate, choice, believed);
    const pair = findRivals(db, vault.root, believed).find(({ id }) => id === choice.id);
    if (pair) return settlePair(writer, pair, choice);
    throw new CairnError('not-found', `Nothing with the id ${choice.id} waits. \`cairn review\` lists what does.`);
  });
});

async function settleOne(
  writer: Writer,
  candidate: OpenCandidate,
  choice: Choice,
  believed: StoredFact[],
): Promise<Settled> {
  const { id, source, date, project, projectId, room } = candidate;
  if (choice.action === 'both') throw new CairnError('usage', `${id} is one statement. Keep it or drop it.`);
  const text = choice.text ?? inertText(candidate.text);
  const isPersonal = isAboutThePerson(text);
  const belonging =
    project && projectId && !choice.everywhere && !isPersonal ? { projects: [project], projectIds: [projectId] } : {};
  const fact = { text, created: date, category: isPersonal ? 'preference' : 'rule', isPersons: true, pinned: false };
  const statement = { ...fact, ...belonging, projectKeys: keysOf(belonging) };
  const supersedes = believed.filter((other) => replaces(statement, other));
  const twin = twinOf(
    statement,
    believed.filter(({ isNote }) => !isNote),
  );
  const stored =
    choice.action === 'keep'
      ? await storeFact(
          writer,
          { ...fact, ...belonging, pinned: undefined, supersedes, sources: [source], room: room ?? undefined },
          twin ? [twin] : [],
        )
      : undefined;
  candidateRecords(writer.vault.root).update([id], (record) => record && { ...record, isSettled: true });
  return { id, path: stored?.path ?? null, archived: stored?.superseded ?? [] };
}

async function settlePair(
  writer: Writer,
  { id, later, earlier }: Rivals,
  { action, text, everywhere }: Choice,
): Promise<Settled> {
  // What one project says is an exception to a rule for all, and leaves it to the others.
  const isException =
    action === 'keep' && !everywhere && earlier.projectKeys.length === 0 && later.projectKeys.length > 0;
  if (action === 'both' || isException) settledPairs(writer.vault.root).set(id, true);
  if (action === 'both' || (isException && text === undefined)) return { id, path: later.path, archived: [] };
  if (action === 'drop') return { id, path: earlier.path, archived: [await giveWay(writer, later, earlier)] };
  if (text === undefined && !everywhere)
    return { id, path: later.path, archived: [await giveWay(writer, earlier, later)] };
  const belonging = everywhere ? {} : { projects: later.projects, projectIds: later.projectKeys };
  const fact = {
    text: text ?? later.text,
    created: today(),
    category: later.category,
    sources: later.sources,
    isPersons: true,
  };
  const twins = later.isNote ? [] : [later];
  const stored = await storeFact(
    writer,
    { ...fact, ...belonging, widens: everywhere, supersedes: isException ? [later] : [later, earlier] },
    twins,
  );
  return { id, path: stored.path, archived: stored.superseded ?? [] };
}

/** Ends a statement in the projects that it shares with the one that is kept, and returns its place in the archive. */
async function giveWay(writer: Writer, ended: StoredFact, kept: StoredFact): Promise<VaultPath> {
  const target = archivePath(writer.vault.root, ended.path);
  await supersede(writer, ended, { projects: kept.projects, projectIds: kept.projectKeys, created: today() }, target);
  return target;
}
