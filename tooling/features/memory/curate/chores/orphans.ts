import { LinkGraph } from '../../../../core/index/link-graph.js';
import type { VaultPath } from '../../../../core/vault/paths.js';
import type { Chore } from '../chore.js';

/** Notes that are meant to be found by links. Files in capitals at the top, such as USER.md, are read by name. */
const LONELY = `
  SELECT path FROM notes WHERE NOT archived AND room_key IS NULL AND type_key IN ('note', 'knowledge', 'locus', 'decision', 'contact', 'project')
  AND NOT EXISTS (SELECT 1 FROM links WHERE links.file = notes.file) AND NOT path GLOB 'skills/*' AND NOT path GLOB 'agents/*'
  AND coalesce(id, '') NOT GLOB 'contact-*' ORDER BY path`;

export const orphans: Chore = {
  kind: 'orphan',
  find: ({ index }) =>
    index.read(
      (db) => {
        const graph = new LinkGraph(db);
        return db
          .column<VaultPath>(LONELY)
          .filter((path) => !/^[A-Z]+\.md$/.test(path) && graph.backlinks(path).length === 0)
          .map((path) => ({ path, message: 'links to nothing, nothing links to it, and it is in no room' }));
      },
      { refresh: false },
    ),
};
