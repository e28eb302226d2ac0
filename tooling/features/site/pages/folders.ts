import { FOLDER_NOTES } from '../../../core/index/link-keys.js';
import { plural } from '../../../core/text/lines.js';
import { childOf, folderOf, nameOf, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Anchor, Counted, ListPage } from '../model.js';
import { cardOf, type Scope, type ShownNote } from '../scope.js';
import { paginate } from './paging.js';

interface Folder {
  path: VaultPath;
  folders: Folder[];
  notes: ShownNote[];
  total: number;
}

export const standsForFolder = (path: string): boolean =>
  path.includes('/') && FOLDER_NOTES.includes(stemOf(path).toLowerCase());

/** A folder that holds only its own `index.md` is shown as that note, and has no page. */
export function foldersOf(scope: Scope): Map<string, Folder> {
  const all = new Map<string, Folder>([['', { path: '' as VaultPath, folders: [], notes: [], total: 0 }]]);
  const at = (path: VaultPath): Folder => {
    const folder = all.get(path) ?? { path, folders: [], notes: [], total: 0 };
    if (!all.has(path)) at(folderOf(path)).folders.push(folder);
    all.set(path, folder);
    return folder;
  };
  for (const note of scope.all()) {
    at(homeOf(scope, note.path)).notes.push(note);
    for (let path = homeOf(scope, note.path); ; path = folderOf(path)) {
      at(path).total++;
      if (path === '') break;
    }
  }
  return all;
}

const memo = (): Map<string, VaultPath> => new Map();

/** The folder whose page lists a note. */
function homeOf(scope: Scope, path: VaultPath): VaultPath {
  const folder = folderOf(path);
  const known = scope.once(memo);
  if (!standsForFolder(path)) return folder;
  const sql = `SELECT 1 FROM notes WHERE ${scope.visible} AND path > ? AND path < ? LIMIT 1 OFFSET 1`;
  if (!known.has(path)) known.set(path, scope.db.first(sql, `${folder}/`, `${folder}0`) ? folder : folderOf(folder));
  return known.get(path) ?? folder;
}

export function folderLink(scope: Scope, { path, total }: Folder): Counted {
  return { text: `${nameOf(path)}/`, url: scope.url({ kind: 'folder', path, page: 1 }), count: total };
}

function crumbsDownTo(scope: Scope, home: VaultPath): Anchor[] {
  let folder = '' as VaultPath;
  return ['', ...home.split('/').filter(Boolean)].map((name) => {
    folder = childOf(folder, name);
    return { text: name || 'Notes', url: scope.url({ kind: 'folder', path: folder, page: 1 }) };
  });
}

/** Links to the folders above a note, and to the notes above it in a hierarchy of dots, as Dendron has. */
export function crumbsTo(scope: Scope, path: VaultPath): Anchor[] {
  const above = [...path.matchAll(/(?<=[^/])\.(?=[^/]*\.[^/.]*$)/g)].flatMap(
    ({ index }) => scope.note(`${path.slice(0, index)}.md`) ?? [],
  );
  return [...crumbsDownTo(scope, homeOf(scope, path)), ...above.map(({ title, url }) => ({ text: title, url }))];
}

export function folderPage(scope: Scope, path: VaultPath, page: number): ListPage | null {
  const folder = scope.once(foldersOf).get(path);
  const paged =
    folder &&
    paginate(
      scope.longList(`folders/${path}`, () => [...folder.folders, ...folder.notes]),
      page,
      (to) => scope.url({ kind: 'folder', path, page: to }),
    );
  if (!folder || !paged) return null;
  const inside = (note: ShownNote): ShownNote => ({
    ...note,
    path: note.path.slice(path === '' ? 0 : path.length + 1) as VaultPath,
  });
  return {
    kind: 'list',
    section: 'folders',
    title: nameOf(path) || 'Notes',
    description: plural(folder.total, 'note'),
    crumbs: path === '' ? [] : crumbsDownTo(scope, folderOf(path)),
    chips: paged.shown.flatMap((item) => ('total' in item ? [folderLink(scope, item)] : [])),
    groups: [{ title: '', cards: paged.shown.flatMap((item) => ('total' in item ? [] : [cardOf(inside(item))])) }],
    pager: paged.pager,
  };
}
