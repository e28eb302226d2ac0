// Skills and agents from the three places where they can be, read from the disk each time.

import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, notFound } from '../../core/errors.js';
import { splitVault } from '../../core/note/link.js';
import { readNoteIfPresent } from '../../core/note/read.js';
import { packageFile } from '../../core/package.js';
import { foldName } from '../../core/text/fold.js';
import { statIfPresent } from '../../core/vault/files.js';
import { membersOf } from '../../core/vault/members.js';
import {
  childOf,
  type DiskPath,
  diskPath,
  folderOf,
  foldersUpFrom,
  isNotePath,
  nameOf,
  realPath,
  stemOf,
  toDisk,
  type VaultPath,
} from '../../core/vault/paths.js';
import { contentOf, type Definition, type Kind, type Origin } from './definition.js';

export interface Listed
  extends Pick<Definition, 'name' | 'id' | 'description' | 'category' | 'path' | 'origin' | 'warnings'> {}

export const projectField = z
  .string()
  .min(1)
  .nullable()
  .default('.')
  .describe("A folder whose project's .agent/ counts too; null for none");

export const builtInRoot = (): DiskPath => diskPath(packageFile('dist', 'built-in'));

/** `name.md` and `name/SKILL.md`, the latter also inside a folder for its category. No link is followed. */
function findFiles(root: DiskPath, folder: VaultPath, kind: Kind, depth = 0): VaultPath[] {
  if (!statIfPresent(toDisk(root, folder))?.isDirectory()) return [];
  const entries = fs
    .readdirSync(toDisk(root, folder), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'));
  const main =
    depth > 0 ? entries.find((entry) => entry.isFile() && entry.name.toLowerCase() === `${kind}.md`) : undefined;
  if (main) return [childOf(folder, main.name)];
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      if (entry.isDirectory()) return depth < 2 ? findFiles(root, childOf(folder, entry.name), kind, depth + 1) : [];
      return depth === 0 && entry.isFile() && isNotePath(entry.name) && !/^readme\./i.test(entry.name)
        ? [childOf(folder, entry.name)]
        : [];
    });
}

function readFrom(root: DiskPath, kind: Kind, origin: Origin): Definition[] {
  return findFiles(root, `${kind}s` as VaultPath, kind).map((path) => {
    const isPackage = path.split('/').length > 2;
    const stem = isPackage ? nameOf(folderOf(path)) : stemOf(path).replace(/\.agent$/, '');
    const note = readNoteIfPresent(root, path);
    const unreadable = {
      properties: {},
      body: '',
      summary: '',
      findings: [{ line: 1, message: 'it cannot be read as text' }],
    };
    const content = contentOf(kind, note ?? unreadable, stem);
    const category =
      path.split('/').length > 3 && content.category === 'general'
        ? foldName(path.split('/')[1] ?? '')
        : content.category;
    const file = toDisk(root, path);
    return {
      ...content,
      kind,
      origin,
      category,
      file,
      path: origin === 'vault' ? path : file,
      folder: isPackage ? toDisk(root, folderOf(path)) : null,
    };
  });
}

export const builtIns = (kind: Kind): Definition[] => readFrom(builtInRoot(), kind, 'built-in');

/** The nearest `.agent/` at or above a folder, within its repository. */
function projectLayer(folder: string): DiskPath | undefined {
  const above = foldersUpFrom(realPath(diskPath(folder)));
  const top = above.findIndex((candidate) => fs.existsSync(diskPath(candidate, '.git')));
  return above
    .slice(0, Math.max(top, 0) + 1)
    .map((candidate) => diskPath(candidate, '.agent'))
    .find((layer) => statIfPresent(layer)?.isDirectory());
}

/** A project's override the vault's, which override the built-ins. */
export function definitionsOf(root: DiskPath, kind: Kind, project: string | null): Definition[] {
  const layer = project === null ? undefined : projectLayer(project);
  const byId = new Map<string, Definition>();
  for (const found of [
    ...builtIns(kind),
    ...readFrom(root, kind, 'vault'),
    ...(layer ? readFrom(layer, kind, 'project') : []),
  ]) {
    const before = byId.get(found.id);
    if (before && (before.origin === found.origin || (before.origin === 'customised' && found.origin === 'vault')))
      before.warnings.push(`${found.path} has the same name, and is passed over`);
    else byId.set(found.id, before && found.origin === 'vault' ? { ...found, origin: 'customised' } : found);
  }
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** Those of the other vaults that this device trusts, each named as `team:name`. They are never installed or published. */
export function foreignDefinitions(root: DiskPath, kind: Kind): Definition[] {
  return membersOf(root).flatMap(({ name, folder, trusted, capabilities }) =>
    folder && trusted && capabilities.includes('read')
      ? readFrom(folder, kind, `vault:${name}`).map((found) => ({
          ...found,
          id: `${name}:${found.id}`,
          name: `${name}:${found.name}`,
          stem: `${name}:${found.stem}`,
        }))
      : [],
  );
}

export function findAnywhere(root: DiskPath, kind: Kind, name: string, project: string | null): Definition {
  return (
    (splitVault(name) && locate(foreignDefinitions(root, kind), name)) || findDefinition(root, kind, name, project)
  );
}

export function locate(all: readonly Definition[], name: string): Definition | undefined {
  const wanted = foldName(name);
  return (
    all.find(({ id }) => id === wanted) ??
    all.find((found) => [found.name, found.stem, found.path].map(foldName).includes(wanted))
  );
}

export function findDefinition(root: DiskPath, kind: Kind, name: string, project: string | null): Definition {
  const all = definitionsOf(root, kind, project);
  const found = locate(all, name);
  if (found) return found;
  const alike = all
    .filter(({ id }) =>
      name
        .toLowerCase()
        .split(/\W+/)
        .some((word) => word.length > 2 && id.includes(word.slice(0, 4))),
    )
    .slice(0, 5);
  const what = `No ${kind} is called "${name}".`;
  if (alike.length > 0)
    throw new CairnError('not-found', `${what} Did you mean ${alike.map(({ id }) => id).join(', ')}?`);
  const person = `\`cairn ${kind} list\` names them.`;
  throw notFound(what, { person, agent: kind === 'skill' ? 'The list_skills tool names them.' : person });
}

export function listed({ name, id, description, category, path, origin, warnings }: Definition): Listed {
  return { name, id, description, category, path, origin, warnings };
}

/** The file or the folder that is a definition of the vault's. */
export function vaultPathOf({ kind, id, origin, path, folder }: Definition): VaultPath {
  if (origin === 'built-in')
    throw new CairnError(
      'blocked',
      `${id} is built in. \`cairn ${kind} fork ${id}\` makes a copy that can be changed.`,
    );
  if (origin === 'project')
    throw new CairnError('blocked', `${id} belongs to the project, at ${path}. Change it there.`);
  return folder ? folderOf(path) : (path as VaultPath);
}
