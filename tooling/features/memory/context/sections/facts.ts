import { amongFiles, type Entry, liveOfType, selectEntries } from '../../../../core/index/catalog.js';
import type { Database } from '../../../../core/index/database.js';
import { factKey } from '../../../../core/note/fact.js';
import { asNames } from '../../../../core/note/fields.js';
import { foldName } from '../../../../core/text/fold.js';
import { retrieve } from '../../../search/index.js';
import { believedFacts, decay, isAboutPerson, isIn, type StoredFact } from '../../index.js';
import type { Piece, Request, Section } from '../section.js';

export interface Facts {
  section: Section;
  /** The facts that match the query. Showing one of these counts as a use. */
  matched: string[];
}

const MAX_MATCHES = 12;
const MAX_STANDING = 50;
const MAX_DECISIONS = 200;
/** A match that scores less than this share of the best is chance. */
const WEAKEST_MATCH = 0.35;

export function factPiece({ path, text, category, projects, tags, created }: StoredFact): Piece {
  return {
    source: path,
    about: [category === 'general' ? [] : category, ...projects, ...tags.slice(0, 3), created].flat().join(', '),
    text,
  };
}

function decisionPiece({ path, title, summary, day, properties }: Entry): Piece {
  const text = summary.toLowerCase().includes(title.replace(/…$/, '').toLowerCase()) ? summary : `${title}\n${summary}`;
  return { source: path, about: ['decision', ...asNames([properties.project].flat()), day].join(', '), text };
}

/** Without a query: what is pinned, who the person is, this project's facts and decisions, and then the rest. */
function standingPieces(db: Database, facts: readonly StoredFact[], request: Request): Piece[] {
  const names = new Set(request.project?.names.map(foldName));
  const room = request.room && foldName(request.room);
  const isHere = (projects: string[], own: string | null): boolean =>
    projects.some((name) => names.has(foldName(name))) || (own !== null && foldName(own) === room);
  const tierOf = (fact: StoredFact): number => {
    if (fact.projects.length > 0 && !isHere(fact.projects, fact.room)) return 0;
    return fact.pinned ? 4 : isAboutPerson(fact) || isHere(fact.projects, fact.room) ? 3 : request.query === '' ? 1 : 0;
  };
  const decisions = selectEntries(db, liveOfType('decision'), MAX_DECISIONS).filter(({ properties, room: own }) => {
    const projects = asNames([properties.project].flat());
    const isRetired = /^(?:superseded|rejected|deprecated)/i.test(String(properties.status));
    if (isRetired || (request.onlyRoom && !isHere([], own))) return false;
    return isHere(projects, own) || (projects.length === 0 && request.query === '');
  });
  return [
    ...facts.map((fact) => ({ tier: tierOf(fact), strength: fact.strength, piece: factPiece(fact) })).reverse(),
    ...decisions.map((note) => ({
      tier: isHere(asNames([note.properties.project].flat()), note.room) ? 3 : 1,
      strength: decay(note.day),
      piece: decisionPiece(note),
    })),
  ]
    .filter(({ tier }) => tier > 0)
    .sort((a, b) => b.tier - a.tier || b.strength - a.strength)
    .map(({ piece }) => piece);
}

/** `shown` is the text that the context has already, which is not said twice. */
export async function factsSection(request: Request, shown: string): Promise<Facts> {
  const { vault, query, onlyRoom, room, model } = request;
  const said = new Set(
    [...new Set(shown.split('\n'))].map((line) => factKey(line.replace(/^\s*(?:[-*+]|\d+\.) /, ''))),
  );
  const [believed, standing] = await vault.index.read(
    (db) => {
      const all = believedFacts(db, vault.root).filter(isIn(onlyRoom ? (room ?? '') : undefined));
      return [
        all,
        standingPieces(
          db,
          all.filter(({ key }) => !said.has(key)),
          request,
        ),
      ] as const;
    },
    { refresh: false },
  );
  const byFile = new Map(believed.map((fact) => [fact.file, fact]));
  let matches: Piece[] = [];
  if (query !== '' && believed.length > 0) {
    const scope = { limit: MAX_MATCHES, within: amongFiles([...byFile.keys()]), refresh: false, model };
    const { value: notes, warnings } = await retrieve(vault, query, scope, (_db, found) => found.notes);
    request.warnings.push(...warnings);
    // They are chosen by strength too, but shown by score alone, so that using them does not reorder the next answer.
    matches = notes
      .flatMap(({ file, score }, at) => {
        const fact = byFile.get(file);
        const isGood = fact && !said.has(fact.key) && score >= WEAKEST_MATCH * (notes[0]?.score ?? 0);
        return isGood
          ? [
              {
                worth: score * (3 + Math.min(fact.strength, 3)),
                piece: { ...factPiece(fact), place: at - notes.length },
              },
            ]
          : [];
      })
      .sort((a, b) => b.worth - a.worth)
      .map(({ piece }) => piece);
  }
  const matched = matches.map(({ source }) => source);
  const others = standing.filter(({ source }) => !matched.includes(source));
  return {
    section: {
      name: 'facts',
      title: 'Facts and decisions',
      noun: 'fact',
      weight: matched.length > 0 ? 5 : 3,
      pieces: [...matches, ...others.slice(0, MAX_STANDING)],
      more: Math.max(0, others.length - MAX_STANDING),
    },
    matched,
  };
}
