import * as z from 'zod';
import { searchVaults } from '../../../features/federation/searching/index.js';
import { buildContext } from '../../../features/memory/context/index.js';
import { logSearch } from '../../../features/search/index.js';
import { runOperation } from '../../operations/run.js';
import { requireOpenToOthers } from '../across.js';
import { defineTool, nextOffset, pageFields, pageOf } from '../tool.js';
import { padOf } from './session.js';

const MAX_BUDGET = 50_000;
const warnings = z.array(z.string()).optional();
const note = z.object({ path: z.string(), title: z.string(), type: z.string() });

export const search = defineTool({
  name: 'search',
  operation: 'search',
  title: 'Search notes and conversations',
  description:
    'Finds notes, facts and past conversations, best first, each with a snippet and its line. Use it when the person refers to earlier work, a decision or a preference, before you ask them. A whole question works, and a date in it favours notes from then. Filters alone, such as `type:decision`, list the newest.',
  input: searchVaults.input.pick({ query: true, archived: true, all: true }).extend(pageFields(10, 100)),
  output: z.object({
    results: z.array(
      note.extend({
        vault: z.string().optional(),
        score: z.number(),
        line: z.number(),
        snippet: z.string(),
        matches: z.array(z.array(z.number())),
      }),
    ),
    warnings,
    nextOffset,
  }),
  async run(connection, input) {
    const { vault, room } = connection;
    if (input.all) requireOpenToOthers(connection);
    const found = await runOperation(vault, 'search', { ...input, room });
    if (input.offset === 0 && found.results.length > 0) logSearch(vault.root, input.query);
    return { ...found, ...(found.results.length === input.limit && { nextOffset: input.offset + input.limit }) };
  },
});

export const context = defineTool({
  name: 'context',
  operation: 'context',
  title: 'Get context for a task',
  description:
    "Gives the person's standing instructions, facts, recent days and sessions, and passages for a query, as one text within a budget. Use it at the start of a task if you were given no Cairn context, or when the topic changes. For one fact, search is cheaper.",
  input: z.strictObject({
    query: buildContext.input.shape.query,
    all: buildContext.input.shape.all,
    budget: z.int().min(0).default(8000).describe(`Bytes at most, up to ${MAX_BUDGET}`),
    project: z
      .string()
      .regex(/^[^\\/.][^\\/]*$/, 'expected a name, not a path')
      .optional()
      .describe("A project's name; by default the one that you work in"),
    room: z.string().min(1).optional().describe('A topic whose instructions to include'),
  }),
  output: z.object({ text: z.string(), sources: z.array(z.string()), bytes: z.number(), tokens: z.number(), warnings }),
  run(connection, { query, budget, project, room, all }) {
    if (all) requireOpenToOthers(connection);
    return runOperation(connection.vault, 'context', {
      query,
      all,
      budget: Math.min(budget, MAX_BUDGET),
      project: project ?? connection.folder ?? connection.vault.root,
      room: connection.room ?? room,
      onlyRoom: connection.room !== undefined,
      session: padOf(connection),
    });
  },
});

export const savedQuery = defineTool({
  name: 'saved_query',
  operation: 'query',
  title: 'List or run saved queries',
  description:
    'Runs a search that the person has saved, by its name. Without a name it lists them, with their phrasings and parameters. Use it for a recurring question that joins or filters notes.',
  input: z.strictObject({
    name: z.string().min(1).optional(),
    parameters: z.record(z.string(), z.union([z.string(), z.number()])).default({}),
    ...pageFields(20, 100),
  }),
  output: z.object({
    queries: z
      .array(
        z.object({
          name: z.string(),
          description: z.string(),
          phrasings: z.array(z.string()),
          parameters: z.record(z.string(), z.unknown()),
        }),
      )
      .optional(),
    results: z
      .array(note.extend({ day: z.string(), summary: z.string(), thirdParty: z.boolean().optional() }))
      .optional(),
    nextOffset,
  }),
  needsWholeVault: true,
  async run({ vault }, { name, parameters, ...page }) {
    if (name === undefined) {
      const { items: queries, ...more } = pageOf((await runOperation(vault, 'queries', {})).queries, page);
      return { queries, ...more };
    }
    const { items: results, ...more } = pageOf(
      (await runOperation(vault, 'query', { name, parameters })).results,
      page,
    );
    return { results, ...more };
  },
});
