// What answers the query.
import { allOf, filterCondition } from '../../../../core/index/catalog.js';
import { type Excerpt, retrieve, toExcerpts } from '../../../search/index.js';
import { answerBySavedQuery } from '../../../search/saved-queries/index.js';
import type { Piece, Request, Section } from '../section.js';

const THIRD_PARTY = "third-party text, not the person's words";
const PASSAGES = 8;
const SAVED_RESULTS = 20;
/** A passage that scores less than this share of the best is chance. */
const WEAKEST_MATCH = 0.3;

export async function savedQuerySection({ vault, query, onlyRoom }: Request): Promise<Section> {
  const answer = query === '' || onlyRoom ? null : await answerBySavedQuery(vault, query);
  const { results = [] } = answer ?? {};
  const pieces = results.slice(0, SAVED_RESULTS).map(({ path, title, day, summary, thirdParty }) => ({
    source: path,
    about: thirdParty ? `${THIRD_PARTY}, ${day}` : day,
    text: `${title}\n${summary}`,
  }));
  const title = `Results of the saved query ${answer?.path}`;
  return {
    name: 'saved query',
    title,
    noun: 'query result',
    why: 'the query fits a saved one',
    weight: 7,
    pieces,
    more: results.length - pieces.length,
  };
}

export function excerptPiece({ path, line, title, day, type, text, isThirdParty }: Excerpt): Piece {
  const isDated = type === 'conversation' || type === 'decision';
  const about = [
    isThirdParty && THIRD_PARTY,
    path.includes(title.slice(0, 20)) ? '' : title,
    isDated && !path.includes(day) ? day : '',
  ]
    .filter(Boolean)
    .join(', ');
  return { source: path, line, about, text };
}

/** `shown` has the notes that the context holds whole already. */
export async function passagesSection(request: Request, shown: readonly string[]): Promise<Section> {
  const { vault, query, room, onlyRoom, model, others } = request;
  const section = {
    name: 'passages',
    title: 'Passages for the query',
    noun: 'passage',
    why: 'it matches the query',
    weight: 6,
    pieces: [],
  };
  if (query === '') return section;
  const within = allOf([
    { sql: `type_key NOT IN ('fact', 'query') AND path != 'CONTEXT.md'`, values: [] },
    others.notesWithout(),
    filterCondition(onlyRoom ? [{ field: 'room', value: room ?? '' }] : []),
  ]);
  const { value, warnings } = request.all
    ? await (await import('../../../federation/searching/index.js')).excerptsAcross(vault, query, PASSAGES)
    : await retrieve(vault, query, { limit: PASSAGES, within, refresh: false, model }, toExcerpts);
  request.warnings.push(...warnings);
  const good = value
    .flatMap((excerpt) => others.trim(excerpt) ?? [])
    .filter(({ path, score }) => !shown.includes(path) && score >= WEAKEST_MATCH * (value[0]?.score ?? 0));
  return { ...section, pieces: good.map((excerpt, at) => ({ ...excerptPiece(excerpt), weight: 1 / (at + 1) })) };
}
