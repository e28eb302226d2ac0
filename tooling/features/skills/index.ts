export { assignable, assignmentsOf, assignSkill, changeAssignment, unassignSkill } from './assign.js';
export { type Audit, auditSkills } from './audit.js';
export { createSkill, deleteSkill, descriptionField, exportSkill, initSkill, requireFreeName } from './author.js';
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
export { type Definition, type Kind, NAME_RULE, nameField, type Origin } from './definition.js';
export { editInVault, forkBuiltIn, resetBuiltIn, updateOfFork } from './forks.js';
export { importSkills, type SkillImport } from './importing/import.js';
export { addTap, listTaps, removeTap, trustableTaps } from './importing/taps.js';
export { type SkillUpdate, updateSkills } from './importing/update.js';
export { placements } from './installed.js';
export { manageSkill, pathsTouchedBy } from './manage.js';
export { filesOf, isScript, type SkillFile, walk } from './package.js';
export { listSkills, type ShownSkill, searchSkills, showSkill } from './show.js';
export { describeFiles, isCleared, trustableSkills } from './trust.js';
