import * as z from 'zod';
import { passGate } from '../../../features/governance/approvals/index.js';
import { captureConversation } from '../../../features/import/chats/index.js';
import { listNotes } from '../../../features/notes/index.js';
import { nextOffset, pageFields, pageOf } from '../../mcp/tool.js';
import { context, search } from '../../mcp/tools/finding.js';
import { facts, remember } from '../../mcp/tools/memory.js';
import { patchNote, read, writeNote } from '../../mcp/tools/notes.js';
import { runOperation } from '../../operations/run.js';
import { defineRoute, type Route, toolRoute } from './route.js';

export const NOTE_ROUTES: Route[] = [
  toolRoute('GET', '/search', search),
  toolRoute('GET', '/context', context),
  defineRoute({
    method: 'GET',
    path: '/notes',
    operation: 'list',
    role: 'local',
    keepsToRoom: true,
    input: listNotes.input
      .omit({ refresh: true })
      .extend({ ...pageFields(100, 1000), offset: z.int().min(0).default(0) }),
    output: z.object({
      notes: z.array(z.object({ path: z.string(), title: z.string(), type: z.string(), id: z.string().nullable() })),
      nextOffset,
    }),
    async run({ vault, room }, { limit = 100, offset = 0, ...filters }) {
      const { items: notes, ...more } = pageOf(
        (await runOperation(vault, 'list', { ...filters, room: room ?? filters.room })).notes,
        { limit, offset },
      );
      return { notes, ...more };
    },
  }),
  toolRoute('GET', '/notes/{path}', read),
  toolRoute('PUT', '/notes/{path}', writeNote),
  toolRoute('PATCH', '/notes/{path}', patchNote),
  toolRoute('GET', '/facts', facts),
  toolRoute('POST', '/facts', remember),
  defineRoute({
    method: 'POST',
    path: '/conversations',
    operation: 'capture',
    role: 'agent',
    input: captureConversation.input,
    output: z.object({ path: z.string().nullable(), status: z.enum(['added', 'updated', 'unchanged', 'excluded']) }),
    async run({ vault, caller }, input) {
      await passGate(
        vault,
        { tool: 'capture', folder: vault.root, paths: ['conversations'], input, otherwise: 'allow' },
        caller,
      );
      return runOperation(vault, 'capture', input);
    },
  }),
];
