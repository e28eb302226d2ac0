export { answerBySavedQuery, type QueryResults } from './run.js';
export { type QueryList, shouldSuggestSaving } from './saving.js';
