import * as z from 'zod';
import { refreshField } from '../../core/fields.js';
import { findConversation } from '../../core/index/catalog.js';
import { defineOperation } from '../../core/operation.js';
import { readWithProducts } from './files.js';
import { sessionCondition, sessionFilterFields } from './filters.js';
import { type Session, selectSessions } from './store.js';
import { findThreads } from './threads.js';

export interface SessionList {
  /** `thread` has the paths of all sessions in this one's thread, in time order. It is empty for a lone session. */
  sessions: (Session & { thread: string[] })[];
}

export const listSessions = defineOperation(
  z.strictObject({
    ...sessionFilterFields,
    note: z.string().optional().describe('Only this conversation'),
    limit: z.int().min(1).optional(),
    refresh: refreshField,
  }),
  (vault, { note, limit, refresh, ...filters }): Promise<SessionList> =>
    readWithProducts(vault, refresh, (db) => {
      const threads = findThreads(db).map((thread) => thread.map(({ path }) => path));
      const threadOf = new Map(threads.flatMap((paths) => paths.map((path) => [path, paths] as const)));
      const condition =
        note === undefined ? sessionCondition(filters) : { sql: 'path = ?', values: [findConversation(db, note)] };
      return {
        sessions: selectSessions(db, condition, limit).map((session) => ({
          ...session,
          thread: threadOf.get(session.path) ?? [],
        })),
      };
    }),
);
