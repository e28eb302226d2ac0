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
