// Where a remembered statement holds.
import type { Database } from '../../../core/index/database.js';
import { isRepositoryId, type Project, projectAt, projectName } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { findProject } from '../projects/known.js';
import { ProjectScope } from '../projects/scope.js';
import type { StoredFact } from './store.js';
import { isAboutThePerson, statesTaste } from './wording.js';

interface Said {
  text: string;
  quote?: string;
  category?: string;
  project?: string;
  everywhere: boolean;
  /** The statement that it replaces. */
  model?: StoredFact;
  /** Where it was said. */
  folder?: string;
}

interface Reach {
  projects: string[];
  projectIds: string[];
}

const EVERYWHERE: Reach = { projects: [], projectIds: [] };
const HERE = /\b(?:this|the|our) (?:repo(?:sitory)?|project|code ?base|app|service|package)\b|\bhere\b|\b(?:we|our)\b/i;
const ONLY_HERE = /\bthis (?:repo(?:sitory)?|project|code ?base|app|service|package)\b|\bhere\b/i;
/** A preference about "the schema" is about one project's. */
const PARTICULAR = /\bthe (?!user|person)/i;

const inProject = ({ name, id }: Project): Reach => ({ projects: [name], projectIds: [id] });

/** What is said in a project belongs to it, unless it is about the person. */
export function belongingFor(db: Database, root: DiskPath, said: Said): Reach {
  const { text, category, project, everywhere, model, folder } = said;
  if (everywhere) return EVERYWHERE;
  const here = folder === undefined ? null : projectAt(folder, root);
  if (project)
    return here?.names.map(foldName).includes(foldName(project)) ? inProject(here) : named(db, root, project);
  const scope = here && new ProjectScope(db, root, here);
  if (model)
    return here && scope?.isEstablished && changesOnlyHere(model, scope, said)
      ? inProject(here)
      : { projects: model.projects, projectIds: model.projectKeys };
  if (!here || !scope?.isEstablished) return EVERYWHERE;
  const isPersonal =
    category === 'profile' ||
    (!HERE.test(text) &&
      ((category === 'preference' && !PARTICULAR.test(text) && !statesTaste(text)) || isAboutThePerson(text)));
  return isPersonal ? EVERYWHERE : inProject(here);
}

/** The person's change of mind in one project leaves the rule to the others. */
function changesOnlyHere(
  { isPersons, projectKeys }: StoredFact,
  scope: ProjectScope,
  { text, quote = '' }: Said,
): boolean {
  if (!isPersons) return false;
  if (projectKeys.length === 0) return ONLY_HERE.test(`${text} ${quote}`);
  return projectKeys.length > 1 && scope.has(projectKeys);
}

/** A bare name reaches every folder of that name, and the clones of the one repository that has it. */
function named(db: Database, root: DiskPath, reference: string): Reach {
  const found = findProject(db, root, reference);
  if (!found) return { projects: [projectName(reference) ?? reference], projectIds: [] };
  const isBare = !isRepositoryId(found.id) && found.ids.length === 2;
  return isBare ? { projects: [found.name], projectIds: found.ids } : inProject(found);
}
