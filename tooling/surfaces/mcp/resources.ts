import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import {
  ErrorCode,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  McpError,
  ReadResourceRequestSchema,
  type Resource,
} from '@modelcontextprotocol/sdk/types.js';
import { CairnError } from '../../core/errors.js';
import { filterCondition, givenFilters } from '../../core/index/catalog.js';
import { percentDecode } from '../../core/note/link.js';
import { firstBytes } from '../../core/text/bytes.js';
import { foldName } from '../../core/text/fold.js';
import { showRoom } from '../../features/memory/rooms/index.js';
import { readNotePart } from '../../features/notes/index.js';
import { roomMarkdown, selectRooms } from '../../features/reports/index.js';
import type { Connection } from './tool.js';

const mimeType = 'text/markdown';
const PAGE = 200;
const MAX_ROOM_BYTES = 32_000;
/** The specification's code for a resource that does not exist. */
const NOT_FOUND = -32002;

const uriOf = (kind: 'note' | 'room', name: string): string =>
  `cairn://${kind}/${name.split('/').map(encodeURIComponent).join('/')}`;

/** The rooms come with the first page. The cursor is the last path, so that a page stays right while notes come and go. */
function listPage(
  { vault, room }: Connection,
  cursor: string | undefined,
): Promise<{ resources: Resource[]; nextCursor?: string }> {
  const { sql, values } = filterCondition(givenFilters({ room }));
  return vault.index.read(
    (db) => {
      const rooms = cursor === undefined ? selectRooms(db, room) : [];
      const notes = db.all<{ path: string; title: string }>(
        `SELECT path, title FROM notes WHERE NOT archived AND path > ? AND ${sql} ORDER BY path LIMIT ${PAGE}`,
        cursor ?? '',
        ...values,
      );
      const resources = [
        ...rooms.map(({ name }) => ({ uri: uriOf('room', name), name, title: `Room ${name}`, mimeType })),
        ...notes.map(({ path, title }) => ({ uri: uriOf('note', path), name: path, title, mimeType })),
      ];
      return notes.length === PAGE ? { resources, nextCursor: notes.at(-1)?.path } : { resources };
    },
    { refresh: cursor === undefined },
  );
}

async function textAt({ vault, room, seen }: Connection, uri: string): Promise<string> {
  const [, kind, encoded = ''] = /^cairn:\/\/(note|room)\/(.+)$/.exec(uri) ?? [];
  const name = percentDecode(encoded);
  if (kind === 'note') {
    const { path, version, body, lines, nextOffset } = await readNotePart(vault, { path: name, room });
    seen.set(path, { version, readTo: nextOffset === undefined ? 'end' : lines.to });
    return nextOffset === undefined
      ? body
      : `${body}\n[The note goes on. Call the read tool with offset ${nextOffset}.]\n`;
  }
  if (kind !== 'room' || (room !== undefined && foldName(room) !== foldName(name)))
    throw new CairnError('not-found', `There is no resource ${uri}.`);
  return firstBytes(roomMarkdown(await showRoom(vault, { name })).join('\n'), MAX_ROOM_BYTES);
}

/** These use the SDK's lower level, because its resource templates cannot list in pages. */
export function addResources({ server }: McpServer, connection: Connection): void {
  server.registerCapabilities({ resources: {} });
  server.setRequestHandler(ListResourcesRequestSchema, ({ params }) => listPage(connection, params?.cursor));
  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({
    resourceTemplates: [
      { uriTemplate: 'cairn://note/{+path}', name: 'note', description: 'A note, by its path or name', mimeType },
      {
        uriTemplate: 'cairn://room/{name}',
        name: 'room',
        description: "A room's instructions, loci, conversations and open threads",
        mimeType,
      },
    ],
  }));
  server.setRequestHandler(ReadResourceRequestSchema, async ({ params: { uri } }) => {
    try {
      return { contents: [{ uri, mimeType, text: await textAt(connection, uri) }] };
    } catch (error) {
      if (!(error instanceof CairnError)) throw error;
      throw new McpError(error.code === 'not-found' ? NOT_FOUND : ErrorCode.InvalidParams, error.message);
    }
  });
}
