import { excerptOf } from './excerpts.js';
import type { SearchReply, SearchRequest } from './search-messages.js';
import { ShardedIndex } from './sharded-index.js';

const SHOWN = 10;
/** Nothing is loaded for a query that the next key replaces. */
const TYPING_MS = 40;
const PAUSE_MS = 180;
const FOLDER = new URL('../search/', location.href);

let index = new ShardedIndex(FOLDER);
let latest = 0;
let loadedGeneration = 0;

const reply = (message: SearchReply): void => postMessage(message);

addEventListener('message', async ({ data: { id, query, filters, generation } }: MessageEvent<SearchRequest>) => {
  latest = id;
  const isLatestAfter = (ms: number): Promise<boolean> =>
    new Promise((resolve) => setTimeout(() => resolve(id === latest), ms));
  if (generation !== loadedGeneration) [index, loadedGeneration] = [new ShardedIndex(FOLDER), generation];
  const used = index;
  try {
    if (!(await isLatestAfter(TYPING_MS))) return;
    const { found, terms } = await used.search(query, filters);
    if (id !== latest) return;
    const notes = await used.notes(found.slice(0, SHOWN));
    reply({ id, total: found.length, notes, filters: (await used.manifest()).filters });
    if (terms.size === 0 || !(await isLatestAfter(PAUSE_MS))) return;
    for (const [, url] of notes) {
      const excerpt = id === latest ? await excerptOf(url, terms, generation).catch(() => null) : null;
      if (excerpt) reply({ id, url, excerpt });
    }
  } catch {
    reply({ id, total: 0, notes: null, filters: [] });
  }
});
