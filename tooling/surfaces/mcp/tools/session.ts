import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import * as live from '../../../features/device/live-sessions/index.js';
import { captureConversation } from '../../../features/import/chats/index.js';
import * as memory from '../../../features/memory/index.js';
import { runOperation } from '../../operations/run.js';
import { type Connection, defineTool } from '../tool.js';

/** The hooks know best, since a client may start a new session and keep its server. */
function liveSessionOf(connection: Connection): string | undefined {
  const { vault, folder, session: earlier } = connection;
  if (folder !== undefined)
    connection.session = live.findLiveSession(vault.root, folder, { hint: inheritedSession(), earlier });
  return connection.session;
}

const inheritedSession = (): string | undefined =>
  process.env.CAIRN_SESSION || process.env.CLAUDE_CODE_SESSION_ID || undefined;

/** A token, or a client that is kept to a room, must not read the working memory of others. */
export function padOf(connection: Connection, named?: string): string {
  const { id, folder, room } = connection;
  if (folder === undefined) return named === undefined ? id : `${id} ${named}`;
  const session = named ?? liveSessionOf(connection) ?? inheritedSession() ?? id;
  return room === undefined ? session : `${room} ${session}`;
}

export const workingMemory = defineTool({
  name: 'working_memory',
  operation: 'workingMemory',
  title: 'Keep working notes',
  description:
    "Reads or adds to this session's scratch pad, which is given back to you after a compaction. Use it in a long task for the plan, what is ruled out and what is next. Other sessions do not see it.",
  input: memory.workingMemory.input.extend({
    session: z.string().min(1).max(200).optional().describe('By default this one'),
  }),
  output: z.object({ session: z.string(), text: z.string() }),
  run: (connection, input) =>
    runOperation(connection.vault, 'workingMemory', { ...input, session: padOf(connection, input.session) }),
});

export const archiveSession = defineTool({
  name: 'archive_session',
  operation: 'captureSession',
  title: 'Archive this session now',
  description:
    'Saves this conversation in the vault and distils it. Use it only when the person asks, since hooks do so after each turn. If it says that the session is unknown, call again with the messages.',
  input: z.strictObject({
    messages: captureConversation.input.shape.messages.optional(),
    title: captureConversation.input.shape.title.describe('Only with messages'),
  }),
  output: z.object({ path: z.string().nullable(), changed: z.array(z.string()), warnings: z.array(z.string()) }),
  hints: { idempotentHint: true },
  touches: () => ['conversations'],
  needsWholeVault: true,
  async run(connection, { title, messages }) {
    const { vault, folder } = connection;
    if (messages) {
      const { path } = await runOperation(vault, 'capture', { provider: 'mcp', title, messages, project: folder });
      const report = path === null ? undefined : await runOperation(vault, 'distill', { notes: [path] });
      return { path, changed: report?.changes.map((change) => change.path) ?? [], warnings: report?.warnings ?? [] };
    }
    const session = liveSessionOf(connection);
    if (!session)
      throw new CairnError(
        'not-found',
        'This session is unknown, because no hook has reported it, or several share this folder. Call again with its messages.',
      );
    return runOperation(vault, 'captureSession', { session });
  },
});
