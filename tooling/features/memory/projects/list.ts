import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { asText } from '../../../core/note/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { isRepositoryId, projectName } from '../../../core/project.js';
import { daysBetween, localDay, today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { believedFacts } from '../facts/store.js';
import { knownRepositories } from './known.js';
import { idsOfNote, namesOfNote, withJoined } from './scope.js';

export interface ProjectSummary {
  name: string;
  /** Its repositories: several once projects are joined, and none for a folder that is known only by its name. */
  ids: string[];
  /** Its note in the vault. */
  note: string | null;
  /** The note's own, else `active` or `dormant`. */
  status: string;
  /** Where sessions have worked on it, on any device. */
  folders: string[];
  sessions: number;
  facts: number;
  lastActive: string | null;
  /** The files that the most sessions changed. */
  keyFiles: string[];
}

const ACTIVE_DAYS = 30;
const KEY_FILES = 5;

/** Each project once: a repository by its id, with the bare names that mean only it, and with all that were joined to it. */
export function collectProjects(db: Database, root: DiskPath): ProjectSummary[] {
  const notes = selectEntries(db, liveOfType('project'));
  const repositories = knownRepositories(db);
  const byKey = new Map<string, ProjectSummary>();
  const projectFor = (written: string): ProjectSummary => {
    const namesakes = repositories.filter(({ names }) => names.map(foldName).includes(foldName(written)));
    const id = namesakes.length === 1 ? (namesakes[0]?.id ?? written) : written;
    const known = byKey.get(foldName(id));
    if (known) return known;
    const ids = [...withJoined(notes, [id, written])];
    const name = repositories.find((one) => one.id === id)?.names[0] ?? written;
    const project = {
      name,
      ids: ids.filter(isRepositoryId),
      note: null,
      status: '',
      folders: [],
      sessions: 0,
      facts: 0,
      lastActive: null,
      keyFiles: [],
    };
    for (const key of ids) byKey.set(key, project);
    return project;
  };
  for (const note of notes) {
    const [id = note.title] = idsOfNote(note);
    const project = projectFor(id);
    if (project.note === null)
      Object.assign(project, { name: note.title, note: note.path, status: asText(note.properties.status) ?? '' });
    if (idsOfNote(note).length === 0) for (const name of namesOfNote(note)) byKey.set(name, project);
  }
  const sessions = db.all<{ folder: string; id: string | null; ended: string | null; changed: string }>(
    'SELECT project AS folder, project_id AS id, ended, sessions.changed FROM sessions JOIN notes USING (file) WHERE project IS NOT NULL AND NOT archived ORDER BY ended',
  );
  for (const { folder, id, ended, changed } of sessions) {
    const key = id ?? projectName(folder);
    if (key === null) continue;
    const project = projectFor(key);
    project.sessions++;
    project.lastActive = ended ? localDay(new Date(ended)) : project.lastActive;
    if (!project.folders.includes(folder)) project.folders.push(folder);
    project.keyFiles.push(...(JSON.parse(changed) as string[]));
  }
  for (const { projects, projectKeys } of believedFacts(db, root)) {
    const spelled = projectKeys.map((key) => projects.find((name) => foldName(name) === key) ?? key);
    for (const project of new Set(spelled.map(projectFor))) project.facts++;
  }
  return [...new Set(byKey.values())];
}

export const listProjects = defineOperation(
  z.strictObject({ refresh: refreshField }),
  async (vault, { refresh }): Promise<{ projects: ProjectSummary[] }> => {
    const projects = (await vault.index.read((db) => collectProjects(db, vault.root), { refresh })).map(summarize);
    return { projects: projects.sort((a, b) => (b.lastActive ?? '').localeCompare(a.lastActive ?? '')) };
  },
);

function summarize(project: ProjectSummary): ProjectSummary {
  const counts = new Map<string, number>();
  for (const file of project.keyFiles) counts.set(file, (counts.get(file) ?? 0) + 1);
  const isDormant = project.lastActive !== null && daysBetween(project.lastActive, today()) > ACTIVE_DAYS;
  return {
    ...project,
    status: project.status || (isDormant ? 'dormant' : 'active'),
    keyFiles: [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, KEY_FILES)
      .map(([file]) => file),
  };
}
