// The projects that a vault has heard of, and which of them a name means.
import { isAbsolute } from 'node:path';
import { groupBy } from '../../../core/collections.js';
import type { Database } from '../../../core/index/database.js';
import { asNames, asTexts } from '../../../core/note/fields.js';
import { isRepositoryId, type Project, projectAt, projectName, projectNamed } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import type { DiskPath } from '../../../core/vault/paths.js';

export interface KnownRepository {
  id: string;
  /** The name of its top folder first, and then the remote's. */
  names: string[];
}

export const nameInRemote = (id: string): string[] => (id.includes('/') ? id.split('/').slice(-1) : []);

export function knownRepositories(db: Database): KnownRepository[] {
  const fromNotes = db
    .column<string>(
      `SELECT json FROM properties JOIN notes USING (file) WHERE type_key IN ('fact', 'decision') AND instr(json, '"project_id"')`,
    )
    .flatMap((json) => {
      const { project, project_id } = JSON.parse(json);
      const [names, ids] = [asNames([project].flat()), asTexts(project_id)];
      return names.length === 1 ? ids.filter(isRepositoryId).map((id) => ({ id, name: names[0] ?? null })) : [];
    });
  // Of a repository's folders, the shortest is likeliest to be its top.
  const fromSessions = db
    .all<{ id: string; project: string }>(
      'SELECT project_id AS id, project, min(length(project)) FROM sessions WHERE project_id IS NOT NULL AND project IS NOT NULL GROUP BY 1',
    )
    .map(({ id, project }) => ({ id, name: projectName(project) }));
  return [...groupBy([...fromNotes, ...fromSessions], ({ id }) => id)].map(([id, found]) => ({
    id,
    names: [...new Set([...found.flatMap(({ name }) => name ?? []), ...nameInRemote(id)])],
  }));
}

/** The project that a folder, an id or a name stands for. A name stands for every repository that has it. */
export function findProject(db: Database, root: DiskPath, reference: string): Project | null {
  const isPath = isAbsolute(reference) || /^\.\.?(?:$|[\\/])/.test(reference);
  if (isPath) return projectAt(reference, root);
  const wanted = foldName(reference);
  const known = knownRepositories(db);
  const exact = known.find(({ id }) => id === wanted);
  if (exact) return { ...projectNamed(exact.names[0] ?? exact.id), id: exact.id, ids: [exact.id] };
  if (/[\\/]/.test(reference)) return projectAt(reference, root);
  const ids = known.filter(({ names }) => names.map(foldName).includes(wanted)).map(({ id }) => id);
  return { ...projectNamed(reference), ids: [reference, ...ids] };
}
