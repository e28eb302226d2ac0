import type { SearchReply, SearchRequest } from './search-messages.js';
import { ShardedIndex } from './sharded-index.js';

const SHOWN = 12;
const FOLDER = new URL('../search/', location.href);

let index = new ShardedIndex(FOLDER);
let loadedGeneration = 0;

addEventListener('message', async ({ data: { query, generation } }: MessageEvent<SearchRequest>) => {
  if (generation !== loadedGeneration) [index, loadedGeneration] = [new ShardedIndex(FOLDER), generation];
  const reply: SearchReply = { query, total: 0, notes: null };
  try {
    const found = await index.search(query);
    reply.total = found.length;
    reply.notes = await index.notes(found.slice(0, SHOWN));
  } finally {
    postMessage(reply);
  }
});
