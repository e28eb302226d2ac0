export {
  addDailyEntry,
  type DailyNote,
  type DailyNotes,
  dailyPath,
  readDaily,
  recentDailyNotes,
  withEntry,
} from './days/daily.js';
export { type Forgotten, forgetFact, retireFact } from './facts/forget.js';
export { type FactImport, importFacts } from './facts/import.js';
export { type FactList, listFacts } from './facts/list.js';
export { type NewFact, type Remembered, remember, storeFact } from './facts/remember.js';
export { believedFacts, type Fact, isAboutPerson, isIn, type StoredFact, selectFacts } from './facts/store.js';
export { decay } from './facts/strength.js';
export { type ErrorPattern, listErrors } from './overview/errors.js';
export { type LongTermMemory, showLongTerm, showProfile } from './overview/profile.js';
export { findProjectNote, listProjects, type ProjectSummary } from './overview/projects.js';
export { listTopics, type Topic } from './overview/topics.js';
export { readWorkingMemory, type WorkingMemory, workingMemory } from './working.js';
