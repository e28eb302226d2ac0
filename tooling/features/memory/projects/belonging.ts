// How a fact or a decision says which projects it holds for: `project` has names, which an older Cairn goes by, and
// `project_id` has their repositories.
import { asNames, asTexts, field, withTexts } from '../../../core/note/fields.js';
import type { Properties } from '../../../core/note/properties.js';
import { isRepositoryId } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';

export interface Belonging {
  projects?: readonly string[];
  projectIds?: readonly string[];
}

/** Each project by its id, or else by its bare name. None means everywhere. An older Cairn adds a name with no id, at the end. */
export function projectKeysOf(properties: Properties): string[] {
  const projects = asNames([field(properties, 'project')].flat());
  return keysOf({ projects, projectIds: projects.length > 0 ? asTexts(field(properties, 'project_id')) : [] });
}

export const keysOf = ({ projects = [], projectIds = [] }: Belonging): string[] =>
  [...projectIds, ...projects.slice(projectIds.length)].map(foldName);

export function projectProperties({ projects = [], projectIds = [] }: Belonging): Properties {
  return {
    project: withTexts(undefined, projects),
    project_id: projectIds.some(isRepositoryId) ? withTexts(undefined, projectIds) : undefined,
  };
}

/** The changes that make a note hold for these projects too. What holds everywhere is not narrowed. */
export function withProjects(properties: Properties, added: Belonging): Properties {
  const known = projectKeysOf(properties);
  const keys = [...new Set([...known, ...keysOf(added)])];
  if (known.length === 0 || keys.length === known.length) return {};
  return {
    project: withTexts(field(properties, 'project'), added.projects ?? []),
    project_id: keys.some(isRepositoryId) ? withTexts(undefined, keys) : undefined,
  };
}
