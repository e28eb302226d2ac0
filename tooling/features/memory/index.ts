export { addDailyEntry, type DailyNotes, dailyPath, recentDailyNotes, withEntry } from './days/daily.js';
export { type Forgotten, forgetFact } from './facts/forget.js';
export type { FactImport } from './facts/import.js';
export { type FactList, listFacts } from './facts/list.js';
export { type Remembered, remember } from './facts/remember.js';
export {
  believedFacts,
  believedStatements,
  type Fact,
  isAboutPerson,
  type StoredFact,
  selectFacts,
} from './facts/store.js';
export { retireFact, storeFact } from './facts/write.js';
export type { ErrorPattern } from './overview/errors.js';
export type { LongTermMemory } from './overview/profile.js';
export type { Topic } from './overview/topics.js';
export type { ProjectSummary } from './projects/list.js';
export { readWorkingMemory, type WorkingMemory, workingMemory } from './working.js';
