import { FOLDER_NOTES } from '../../../core/index/link-keys.js';
import { plural } from '../../../core/text/lines.js';
import { childOf, folderOf, nameOf, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import type { Anchor, Counted, ListPage } from '../model.js';
import type { Scope } from '../scope.js';
import type { Route } from '../urls.js';
import { pageCount, paginate } from './paging.js';

interface Contents {
  folders: { path: VaultPath; count: number }[];
  notes: VaultPath[];
  total: number;
}

const UNDER = 'path > ? AND path < ?';
const bounds = (folder: string): string[] => (folder === '' ? ['', '\u{10ffff}'] : [`${folder}/`, `${folder}0`]);

/** A folder that holds only its own `index.md` is shown as that note, and has no page. */
function isJustItsNote(folder: string, [only, other]: readonly string[]): boolean {
  if (only === undefined || other !== undefined || folder === '') return false;
  return folderOf(only) === folder && FOLDER_NOTES.includes(stemOf(only).toLowerCase());
}

export function folderContents(scope: Scope, folder: VaultPath): Contents {
  const paths = scope.paths(UNDER, ...bounds(folder));
  const contents: Contents = { folders: [], notes: [], total: paths.length };
  const below = new Map<VaultPath, VaultPath[]>();
  for (const path of paths) {
    const slash = path.indexOf('/', folder.length + 1);
    const child = path.slice(0, slash) as VaultPath;
    if (slash < 0) contents.notes.push(path);
    else if (!below.get(child)?.push(path)) below.set(child, [path]);
  }
  for (const [path, notes] of below) {
    if (isJustItsNote(path, notes)) contents.notes.push(...notes);
    else contents.folders.push({ path, count: notes.length });
  }
  return contents;
}

export function folderLink(scope: Scope, { path, count }: Contents['folders'][number]): Counted {
  return { text: nameOf(path), url: scope.url({ kind: 'folder', path, page: 1 }), count };
}

/** Links to the folders above a note or folder. */
export function crumbsTo(scope: Scope, path: VaultPath): Anchor[] {
  const parent = folderOf(path);
  const siblings = scope.db.column<string>(
    `SELECT path FROM notes WHERE ${scope.visible} AND ${UNDER} LIMIT 2`,
    ...bounds(parent),
  );
  const names = (isJustItsNote(parent, siblings) ? folderOf(parent) : parent).split('/').filter(Boolean);
  let folder = '' as VaultPath;
  return ['', ...names].map((name) => {
    folder = childOf(folder, name);
    return { text: name || 'Notes', url: scope.url({ kind: 'folder', path: folder, page: 1 }) };
  });
}

export function folderPage(scope: Scope, path: VaultPath, page: number): ListPage | null {
  const { folders, notes, total } = folderContents(scope, path);
  const paged = paginate([...folders, ...notes], page, (to) => scope.url({ kind: 'folder', path, page: to }));
  if (!paged || (total === 0 && path !== '')) return null;
  const shownNotes = paged.shown.filter((item) => typeof item === 'string');
  return {
    kind: 'list',
    section: 'folders',
    title: nameOf(path) || 'Notes',
    description: plural(total, 'note'),
    crumbs: path === '' ? [] : crumbsTo(scope, path),
    groups: paged.shown.filter((item) => typeof item !== 'string').map((folder) => folderLink(scope, folder)),
    notes: scope
      .cardsAt(shownNotes)
      .sort((a, b) => shownNotes.indexOf(a.path as VaultPath) - shownNotes.indexOf(b.path as VaultPath)),
    pager: paged.pager,
  };
}

export function* folderRoutes(scope: Scope, path = '' as VaultPath): Generator<Route> {
  const { folders, notes } = folderContents(scope, path);
  for (let page = 1; page <= pageCount(folders.length + notes.length); page++) yield { kind: 'folder', path, page };
  for (const folder of folders) yield* folderRoutes(scope, folder.path);
}
