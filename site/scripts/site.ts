import { followEdits } from './live.js';
import { setUpSearch } from './search-dialog.js';

const { base = '/', live } = document.documentElement.dataset;
const search = setUpSearch(base);
if (live !== undefined) followEdits(base, search.forget);
