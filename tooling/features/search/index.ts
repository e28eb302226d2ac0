export { type Excerpt, toExcerpts } from './excerpts.js';
export { type Asked, ask, findNotes, matchingNotes, retrieve } from './find.js';
export { type Gist, gistOf } from './gist.js';
export { logSearch, OFTEN, repeatedSearches, searchKey } from './repeats.js';
export { type Counted, type SearchHit, type SearchResults, search, searchCounting } from './search.js';
export { rarity } from './terms.js';
