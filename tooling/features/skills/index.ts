export { assignable, assignmentsOf, assignSkill, changeAssignment, unassignSkill } from './assign.js';
export type { Audit } from './audit.js';
export { descriptionField, requireFreeName } from './author.js';
export {
  definitionsOf,
  findAnywhere,
  findDefinition,
  foreignDefinitions,
  type Listed,
  listed,
  locate,
  projectField,
} from './catalog.js';
export { type Definition, type Kind, nameField, type Origin } from './definition.js';
export { updateOfFork } from './forks.js';
export type { SkillImport } from './importing/import.js';
export { trustableTaps } from './importing/taps.js';
export type { SkillUpdate } from './importing/update.js';
export { placements } from './installed.js';
export { manageSkill, pathsTouchedBy } from './manage.js';
export { filesOf, isScript, type SkillFile, walk } from './package.js';
export { listSkills, showSkill } from './show.js';
export { describeFiles, isCleared, trustableSkills } from './trust.js';
