import type { VaultPath } from '../../../core/vault/paths.js';
import type { HomePage } from '../model.js';
import type { Scope } from '../scope.js';
import { folderContents, folderLink } from './folders.js';
import { tagsInUse } from './tags.js';

const SHOWN = { recent: 12, rooms: 12, folders: 24, tags: 24 };

export function homePage(scope: Scope, title: string): HomePage {
  const { folders, total } = folderContents(scope, '' as VaultPath);
  return {
    kind: 'home',
    title,
    noteCount: total,
    recent: scope.cards('NOT archived ORDER BY changed DESC, path LIMIT ?', SHOWN.recent),
    rooms: scope.cards(`NOT archived AND type_key = 'room' ORDER BY path LIMIT ?`, SHOWN.rooms),
    folders: folders.slice(0, SHOWN.folders).map((folder) => folderLink(scope, folder)),
    tags: tagsInUse(scope).slice(0, SHOWN.tags),
  };
}
