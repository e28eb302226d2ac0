export { answerBySavedQuery, type QueryResults, runQuery } from './run.js';
export { listQueries, type QueryList, saveQuery, shouldSuggestSaving } from './saving.js';
