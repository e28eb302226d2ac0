import * as z from 'zod';
import { dayField, refreshField } from '../../../core/fields.js';
import { allOf, amongFiles, filterCondition, givenFilters } from '../../../core/index/catalog.js';
import { defineOperation } from '../../../core/operation.js';
import { projectName } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import { ask, findNotes } from '../../search/index.js';
import { findProject } from '../projects/known.js';
import { ProjectScope } from '../projects/scope.js';
import { believedFacts, type Fact, type StoredFact, selectFacts } from './store.js';

export interface FactList {
  facts: Fact[];
}

function publicFact({
  file: _file,
  key: _key,
  isNote: _isNote,
  projectKeys: _projectKeys,
  properties: _properties,
  ...fact
}: StoredFact): Fact {
  return fact;
}

export const listFacts = defineOperation(
  z.strictObject({
    query: z.string().default('').describe('Only facts that match, the best first'),
    at: dayField.optional().describe('What was believed at the end of this day'),
    all: z.boolean().default(false).describe('Superseded and forgotten facts too'),
    category: z.string().optional(),
    project: z.string().optional(),
    tag: z.string().optional(),
    room: z.string().optional(),
    refresh: refreshField,
  }),
  async (vault, { query, at, all, category, project, tag, room, refresh }): Promise<FactList> => {
    const asked = await ask(query);
    const scope = project
      ? await vault.index.read((db) => new ProjectScope(db, vault.root, findProject(db, vault.root, project)), {
          refresh,
        })
      : undefined;
    const name = project && foldName(projectName(project) ?? project);
    const isWanted = (fact: StoredFact): boolean =>
      (at === undefined || (fact.created <= at && (fact.until === null || fact.until > at))) &&
      (category === undefined || fact.category === foldName(category)) &&
      (name === undefined ||
        scope?.has(fact.projectKeys) ||
        (!scope?.project?.root && fact.projects.map(foldName).includes(name)));
    return vault.index.read(
      (db) => {
        const facts = (at || all ? selectFacts(db, vault.root) : believedFacts(db, vault.root)).filter(isWanted);
        const within = allOf([amongFiles(facts.map(({ file }) => file)), filterCondition(givenFilters({ tag, room }))]);
        const byFile = new Map(facts.map((fact) => [fact.file, fact]));
        const pick = (files: number[]): Fact[] => files.flatMap((file) => byFile.get(file) ?? []).map(publicFact);
        if (query.trim() !== '')
          return {
            facts: pick(
              findNotes(db, asked, { limit: facts.length, archived: true, within }).notes.map(({ file }) => file),
            ),
          };
        const files = db.column<number>(
          `SELECT file FROM notes WHERE ${within.sql} ORDER BY day DESC, path`,
          ...within.values,
        );
        return { facts: pick(files).sort((a, b) => Number(b.pinned) - Number(a.pinned) || b.strength - a.strength) };
      },
      { refresh },
    );
  },
);
