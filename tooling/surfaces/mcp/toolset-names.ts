import { CairnError } from '../../core/errors.js';

/** The sets of tools that a client has to ask for. */
export const TOOLSET_NAMES = ['skills', 'jobs'] as const;
export type ToolsetName = (typeof TOOLSET_NAMES)[number];

export function parseToolsets(list: string): ToolsetName[] {
  return [...new Set(list.split(',').filter(Boolean))].map((written) => {
    const name = TOOLSET_NAMES.find((known) => known === written.trim());
    if (name) return name;
    throw new CairnError('usage', `"${written}" is not a toolset. Choose from: ${TOOLSET_NAMES.join(', ')}.`);
  });
}

/** For the hook, which has no time to load the tools. A test keeps the list whole. */
export const TOOL_NAMES =
  `search read context facts saved_query remember forget write_note patch_note add_daily_entry working_memory
  archive_session list_skills view_skill manage_skill add_job list_jobs job_logs manage_job`.split(/\s+/);
