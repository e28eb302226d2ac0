import { type Connection, isOpenTo, type Tool } from '../tool.js';
import type { ToolsetName } from '../toolset-names.js';
import { context, savedQuery, search } from './finding.js';
import { addJob, jobLogs, listJobs, manageJob } from './jobs.js';
import { addDailyEntry, facts, forget, remember } from './memory.js';
import { patchNote, read, writeNote } from './notes.js';
import { archiveSession, workingMemory } from './session.js';
import { listSkills, manageSkill, viewSkill } from './skills.js';

/** Every tool costs a model attention, so there are twelve at most. */
const DEFAULT_TOOLS: Tool[] = [
  search,
  read,
  context,
  facts,
  savedQuery,
  remember,
  forget,
  writeNote,
  patchNote,
  addDailyEntry,
  workingMemory,
  archiveSession,
];

const TOOLSETS: Record<ToolsetName, Tool[]> = {
  skills: [listSkills, viewSkill, manageSkill],
  jobs: [addJob, listJobs, jobLogs, manageJob],
};

export function toolsOf(connection: Connection): Tool[] {
  return [...DEFAULT_TOOLS, ...connection.toolsets.flatMap((name) => TOOLSETS[name])].filter((tool) =>
    isOpenTo(connection, tool),
  );
}
