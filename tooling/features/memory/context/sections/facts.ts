import { compare, groupBy } from '../../../../core/collections.js';
import { amongFiles } from '../../../../core/index/catalog.js';
import type { Database } from '../../../../core/index/database.js';
import { factKey } from '../../../../core/note/fact.js';
import { asText } from '../../../../core/note/fields.js';
import { foldName } from '../../../../core/text/fold.js';
import { clip } from '../../../../core/text/lines.js';
import { shareable } from '../../../../core/text/private.js';
import { retrieve } from '../../../search/index.js';
import { believedStatements, isAboutPerson, isIn, lastSaid, type StoredFact } from '../../facts/store.js';
import type { Piece, Request, Section } from '../section.js';

export interface Facts {
  /** The person's own, and all the rest. */
  rules: Section;
  facts: Section;
  /** The facts that match the query. Showing one of these counts as a use. */
  matched: string[];
}

const MAX_MATCHES = 12;
const MAX_STANDING = 50;
/** Without a query. More fixes than this would only take the place of something else. */
const MAX_FIXES = 3;
/** A match that scores less than this share of the best is chance. */
const WEAKEST_MATCH = 0.35;

export function factPiece(fact: StoredFact, why: string): Piece {
  const { path, text, category, projects, tags, isPersons, properties } = fact;
  const day = lastSaid(fact);
  const labels = isPersons ? [] : [category === 'general' ? [] : category, ...projects, ...tags.slice(0, 3)];
  const since = isPersons && projects.length > 0 ? `${day}, in ${projects.join(' and ')}` : day;
  // A rule in an agent's wording comes with the words that it rests on.
  const quote = isPersons ? asText(properties.quote) : null;
  const words =
    quote && !foldName(text).includes(foldName(quote)) ? `in their words "${clip(shareable(quote), 160)}"` : [];
  // An older Cairn may have left the record of a sync conflict under the text.
  const [own = ''] = text.split('<!-- cairn:conflict');
  return { source: path, about: [...labels, since, words].flat().join(', '), text: own, why };
}

export function rulesSection(pieces: Piece[]): Section {
  const title =
    "# The person's own rules and decisions\n\nThey said these themselves. Follow them, and where two differ, the later.";
  return { name: 'rules', title, noun: 'rule', why: 'you said it', weight: 1, pieces };
}

/** Why it is given with no query, the weightiest reason first. */
function reasonFor(fact: StoredFact, { scope, room, query }: Request): { tier: number; why: string } | null {
  const isInRoom = fact.room !== null && room !== null && foldName(fact.room) === foldName(room);
  const isHere = scope.has(fact.projectKeys) || isInRoom;
  if (fact.projectKeys.length > 0 && !isHere) return null;
  if (fact.pinned) return { tier: 4, why: 'it is pinned' };
  if (fact.category === 'error') return query === '' ? { tier: 0, why: 'it answers an error that came back' } : null;
  if (isHere) return { tier: 3, why: isInRoom ? 'it is in the room' : 'it holds for this project' };
  if (isAboutPerson(fact)) return { tier: 3, why: 'it is about you' };
  return query === '' || fact.isPersons ? { tier: 1, why: 'it holds everywhere' } : null;
}

const weightOf = ({ isPersons, strength }: StoredFact): number => (isPersons ? 1 : strength);

/** A rule does not fade, so the later comes first. Of the rest the stronger does. */
function standing(statements: readonly StoredFact[], request: Request): { fact: StoredFact; piece: Piece }[] {
  const ranked = statements
    .toReversed()
    .flatMap((fact) => {
      const reason = reasonFor(fact, request);
      return reason
        ? [
            {
              fact,
              tier: reason.tier,
              piece: factPiece(fact, fact.isPersons ? `you said it, and ${reason.why}` : reason.why),
            },
          ]
        : [];
    })
    .sort((a, b) => b.tier - a.tier || weightOf(b.fact) - weightOf(a.fact) || compare(b.fact.created, a.fact.created));
  return [...ranked.filter(({ tier }) => tier > 0), ...ranked.filter(({ tier }) => tier === 0).slice(0, MAX_FIXES)];
}

async function matching(
  statements: readonly StoredFact[],
  request: Request,
): Promise<{ fact: StoredFact; piece: Piece }[]> {
  const { vault, query, model } = request;
  // Any other decision is a note, and comes as a passage.
  const byFile = new Map(
    statements.filter(({ isNote, isPersons }) => !isNote || isPersons).map((fact) => [fact.file, fact]),
  );
  if (query === '' || byFile.size === 0) return [];
  const scope = { limit: MAX_MATCHES, within: amongFiles([...byFile.keys()]), refresh: false, model };
  const { value: notes, warnings } = await retrieve(vault, query, scope, (_db, found) => found.notes);
  request.warnings.push(...warnings);
  // They are chosen by strength too, but shown by score alone, so that using them does not reorder the next answer.
  return notes
    .flatMap(({ file, score }, at) => {
      const fact = byFile.get(file);
      if (!fact || score < WEAKEST_MATCH * (notes[0]?.score ?? 0)) return [];
      const piece = { ...factPiece(fact, 'it matches the query'), place: at - notes.length };
      return [{ fact, piece, worth: score * (3 + Math.min(fact.isPersons ? 1 : fact.strength, 3)) }];
    })
    .sort((a, b) => b.worth - a.worth);
}

/** Only a line with a fact's letters is hashed, since loading the hash costs a hook milliseconds. */
function amongLines(text: string): (fact: StoredFact) => boolean {
  const letters = (words: string): string => words.normalize('NFKC').toLowerCase().replace(/\W/g, '');
  const lines = [...new Set(text.split('\n'))].map((line) => line.replace(/^\s*(?:[-*+]|\d+\.) /, ''));
  const byLetters = groupBy(lines, letters);
  const keys = new Map<string, Set<string>>();
  return (fact) => {
    const own = letters(fact.text);
    const alike = byLetters.get(own);
    if (alike && !keys.has(own)) keys.set(own, new Set(alike.map(factKey)));
    return keys.get(own)?.has(fact.key) ?? false;
  };
}

/** `shown` is the text that the context has already, which is not said twice. */
export async function factSections(db: Database, request: Request, shown: string): Promise<Facts> {
  const { vault, onlyRoom, room, others } = request;
  const isShown = amongLines(shown);
  const statements = believedStatements(db, vault.root)
    .filter(isIn(onlyRoom ? (room ?? '') : undefined))
    .filter((fact) => !isShown(fact));
  const matches = await matching(
    statements.filter((fact) => !others.hides(fact)),
    request,
  );
  const matched = matches.map(({ fact }) => fact.path);
  const all = [...matches, ...standing(statements, request).filter(({ fact }) => !matched.includes(fact.path))];
  // Another project's rule is no rule here.
  const isRule = ({ isPersons, projectKeys }: StoredFact): boolean =>
    isPersons && (projectKeys.length === 0 || request.scope.has(projectKeys));
  const rest = all.filter(({ fact }) => !isRule(fact));
  const pieces = rest.slice(0, MAX_MATCHES + MAX_STANDING).map(({ piece }) => piece);
  const hasMatch = rest.some(({ fact }) => matched.includes(fact.path));
  return {
    rules: rulesSection(all.filter(({ fact }) => isRule(fact)).map(({ piece }) => piece)),
    facts: {
      name: 'facts',
      title: 'Facts and decisions',
      noun: 'fact',
      why: '',
      weight: hasMatch ? 5 : 3,
      pieces,
      more: rest.length - pieces.length,
    },
    matched,
  };
}
