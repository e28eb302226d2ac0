// An excerpt is cut from the note's own page, so the search files need hold no text.
import { stemmer } from 'stemmer';
import { tokenize, UNSPACED_LETTER } from '../../tooling/core/text/fold.js';

const MAX_PAGE_BYTES = 400_000;
const BEFORE = 50;
const LENGTH = 220;
const MAX_HITS = 300;
const WORD = new RegExp(String.raw`${UNSPACED_LETTER}|(?:(?!${UNSPACED_LETTER})[\p{L}\p{N}\p{M}])+`, 'gu');
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"' };

const texts = new Map<string, string>();

async function textAt(url: string): Promise<string> {
  const reader = (await fetch(url)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let html = '';
  for (
    let chunk = await reader?.read();
    chunk?.value !== undefined && html.length < MAX_PAGE_BYTES;
    chunk = await reader?.read()
  )
    html += chunk.value;
  void reader?.cancel();
  const article = html.slice(html.indexOf('<article')).split('</article>', 1)[0] ?? '';
  return article
    .replace(/<(\/?\w+)(?:[^>"]|"[^"]*")*>/g, (_tag, name) =>
      /^\/?(?:a|span|em|strong|code|mark)$/.test(name) ? '' : ' ',
    )
    .replace(/&(?:#(x?)([\da-f]+)|(\w+));/gi, (whole, hex, number, name) =>
      number ? String.fromCodePoint(Number.parseInt(number, hex ? 16 : 10)) : (ENTITIES[name] ?? whole),
    )
    .replace(/\s+/g, ' ');
}

/** The stretch of a page that has the most of the terms. Every second piece is a match. */
export async function excerptOf(url: string, terms: ReadonlySet<string>, generation: number): Promise<string[] | null> {
  const text = texts.get(generation + url) ?? (await textAt(url));
  texts.set(generation + url, text);
  const hits: { start: number; end: number; term: string }[] = [];
  for (const { 0: word, index } of text.matchAll(WORD)) {
    const term = stemmer(tokenize(word)[0] ?? '');
    if (terms.has(term) && hits.push({ start: index, end: index + word.length, term }) === MAX_HITS) break;
  }
  const from = (start: number): typeof hits =>
    hits.filter((hit) => hit.start >= start && hit.end < start + LENGTH - BEFORE);
  const richness = (start: number): number => new Set(from(start).map(({ term }) => term)).size;
  const [best] = hits.map(({ start }) => [start, richness(start)] as const).sort((a, b) => b[1] - a[1]);
  if (!best) return null;
  let at = Math.max(0, best[0] - BEFORE);
  const pieces = from(best[0]).flatMap(({ start, end }) => {
    const between = text.slice(at, start);
    at = end;
    return [between, text.slice(start, end)];
  });
  if (best[0] > BEFORE) pieces[0] = `…${pieces[0]?.replace(/^\S{0,20} /, '')}`;
  return [...pieces, text.slice(at, best[0] + LENGTH)];
}
