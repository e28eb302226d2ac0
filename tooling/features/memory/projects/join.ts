import * as z from 'zod';
import { inertText } from '../../../core/conversation/markup.js';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { field, withTexts } from '../../../core/note/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { isRepositoryId, type Project } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import { safeFileName } from '../../../core/vault/names.js';
import type { DiskPath, VaultPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { writing } from '../../notes/index.js';
import { findProject } from './known.js';
import { collectProjects } from './list.js';
import { ProjectScope } from './scope.js';

/** A name must mean one project that the vault knows. A folder may be new to it. */
function oneProject(db: Database, root: DiskPath, reference: string): { project: Project; keys: string[] } {
  const project = findProject(db, root, reference);
  const ids = project?.ids.filter(isRepositoryId) ?? [];
  if (project?.root) return { project, keys: [project.id] };
  if (ids.length > 1)
    throw new CairnError(
      'ambiguous',
      `${ids.length} projects are called ${reference}. Give one's id: ${ids.join(', ')}.`,
    );
  const isKnown =
    ids.length > 0 || collectProjects(db, root).some(({ name }) => foldName(name) === foldName(reference));
  if (project && isKnown) return { project, keys: ids.length > 0 ? ids : [project.id] };
  throw new CairnError('not-found', `There is no project ${reference}. \`cairn project\` lists them.`);
}

/** It writes `joined` into the first one's note, and changes no fact or session. */
export const joinProjects = defineOperation(
  z.strictObject({
    first: z.string().min(1).describe("A project's name, id or folder"),
    second: z.string().min(1),
  }),
  (vault, { first, second }): Promise<{ path: string; joined: string[] }> =>
    writing(vault, async (writer) => {
      requirePerson('join projects');
      const db = await vault.index.read((open) => open, { refresh: true });
      const [a, b] = [oneProject(db, vault.root, first), oneProject(db, vault.root, second)];
      const joined = [...new Set([...a.keys, ...b.keys])];
      if (joined.length < 2) throw new CairnError('usage', `${first} and ${second} are the same project.`);
      const { name, id } = a.project;
      const scope = new ProjectScope(db, vault.root, a.project);
      const named = `projects/${safeFileName(name)}.md`;
      const free = scope.notes.some((note) => foldName(note.path) === foldName(named))
        ? named.replace(/\.md$/, ` ${sha256(id).slice(0, 4)}.md`)
        : named;
      const path = (scope.note?.path ?? free) as VaultPath;
      await writer.save(path, (existing) =>
        existing
          ? withProperties(existing.text, existing.note, {
              joined: withTexts(field(existing.note.properties, 'joined'), joined),
            })
          : composeNote({ joined }, `# ${inertText(name)}`),
      );
      return { path, joined };
    }),
);
