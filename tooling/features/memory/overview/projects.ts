import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { type Entry, liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { asNames, asText } from '../../../core/note/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { projectName } from '../../../core/project.js';
import { daysBetween, localDay, today } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { stemOf } from '../../../core/vault/paths.js';
import { believedFacts } from '../facts/store.js';

export interface ProjectSummary {
  name: string;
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

function namesOf({ path, title, properties }: Entry): string[] {
  return [stemOf(path), title, ...asNames(properties.aliases ?? properties.alias)].map(foldName);
}

/** The note whose name, title or alias is one of a project's names. */
export function findProjectNote(db: Database, names: readonly string[]): Entry | undefined {
  const wanted = names.map(foldName);
  return selectEntries(db, liveOfType('project')).find((note) => namesOf(note).some((name) => wanted.includes(name)));
}

export const listProjects = defineOperation(
  z.strictObject({ refresh: refreshField }),
  async (vault, { refresh }): Promise<{ projects: ProjectSummary[] }> => {
    const { notes, sessions, facts } = await vault.index.read(
      (db) => ({
        notes: selectEntries(db, liveOfType('project')),
        sessions: db.all<{ project: string; ended: string | null; changed: string }>(
          'SELECT project, ended, sessions.changed FROM sessions JOIN notes USING (file) WHERE project IS NOT NULL AND NOT archived ORDER BY ended',
        ),
        facts: believedFacts(db, vault.root),
      }),
      { refresh },
    );
    const byName = new Map<string, ProjectSummary>();
    const named = (name: string): ProjectSummary => {
      const empty = {
        name,
        note: null,
        status: '',
        folders: [],
        sessions: 0,
        facts: 0,
        lastActive: null,
        keyFiles: [],
      };
      return byName.get(foldName(name)) ?? (byName.set(foldName(name), empty) && empty);
    };
    for (const note of notes) {
      const project = Object.assign(named(note.title), {
        note: note.path,
        status: asText(note.properties.status) ?? '',
      });
      for (const name of namesOf(note)) byName.set(name, project);
    }
    for (const { project: folder, ended, changed } of sessions) {
      const name = projectName(folder);
      if (name === null) continue;
      const project = named(name);
      project.sessions++;
      project.lastActive = ended ? localDay(new Date(ended)) : project.lastActive;
      if (!project.folders.includes(folder)) project.folders.push(folder);
      project.keyFiles.push(...(JSON.parse(changed) as string[]));
    }
    for (const name of facts.flatMap(({ projects }) => projects)) named(name).facts++;
    const projects = [...new Set(byName.values())].map(summarize);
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
