export { type SearchHit, type SearchResults, search } from './search.js';
