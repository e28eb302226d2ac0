import * as z from 'zod';
import { clip } from '../../../core/text/lines.js';
import * as memory from '../../../features/memory/index.js';
import { runOperation } from '../../operations/run.js';
import { vaultField } from '../across.js';
import { defineTool, nextOffset, pageFields, pageOf } from '../tool.js';

const LISTED_FACT_CHARS = 600;

export const remember = defineTool({
  name: 'remember',
  operation: 'remember',
  title: 'Remember a fact',
  description:
    'Stores one lasting fact for every future session and agent. Use it when the person states a rule, a preference, a decision or a correction that should outlast this task, and pass their exact words as quote. Use it too when you learn something that will matter again. A duplicate is recognised. When it corrects an older fact, pass that one as supersedes. Never store a secret, or what holds only for this task.',
  input: memory.remember.input.omit({ onlyRoom: true, date: true }).extend({ vault: vaultField }),
  output: z.object({
    path: z.string(),
    added: z.boolean(),
    scope: z.enum(['project', 'everywhere']),
    projects: z.array(z.string()),
    superseded: z.array(z.string()).optional(),
    similar: z
      .array(z.object({ path: z.string(), text: z.string() }))
      .optional()
      .describe('If one of these is now wrong, call again with it as supersedes'),
  }),
  hints: { idempotentHint: true },
  touches: () => ['facts'],
  overwrites: (_connection, { supersedes }) => supersedes !== undefined,
  run: ({ vault, room, folder }, input) =>
    runOperation(vault, 'remember', { ...input, room: room ?? input.room, onlyRoom: room !== undefined }, { folder }),
});

export const forget = defineTool({
  name: 'forget',
  operation: 'forget',
  title: 'Forget a fact',
  description:
    'Moves a fact or a decision to the archive. Use it when the person says that it is wrong or no longer wanted, and nothing takes its place.',
  input: memory.forgetFact.input.pick({ fact: true }).extend({ vault: vaultField }),
  output: z.object({ path: z.string(), text: z.string(), archived: z.string() }),
  touches: () => ['facts'],
  run: ({ vault, room, folder }, input) => runOperation(vault, 'forget', { ...input, room }, { folder }),
});

export const facts = defineTool({
  name: 'facts',
  operation: 'facts',
  title: 'List facts',
  description:
    'Lists remembered facts, the strongest first. Use it to see all of a category or project, such as `preference` or `error` (known fixes), or with `at` to learn what was believed on an earlier day.',
  input: memory.listFacts.input
    .pick({ query: true, category: true, project: true })
    .extend({ at: z.string().optional().describe('A date, as YYYY-MM-DD'), ...pageFields(30, 100) }),
  output: z.object({
    facts: z.array(
      z.object({
        path: z.string(),
        text: z.string(),
        category: z.string(),
        projects: z.array(z.string()),
        created: z.string(),
        until: z.string().nullable(),
      }),
    ),
    nextOffset,
  }),
  async run({ vault, room }, { limit, offset, ...filters }) {
    const { items, ...more } = pageOf((await runOperation(vault, 'facts', { ...filters, room })).facts, {
      limit,
      offset,
    });
    return { facts: items.map((fact) => ({ ...fact, text: clip(fact.text, LISTED_FACT_CHARS) })), ...more };
  },
});

export const addDailyEntry = defineTool({
  name: 'add_daily_entry',
  operation: 'note',
  title: "Add to today's note",
  description:
    "Adds a timed entry to the person's daily note. Use it for what happened today and is worth a line in a diary, such as a finished task. For what stays true, use remember.",
  input: memory.addDailyEntry.input,
  output: z.object({ path: z.string(), time: z.string() }),
  touches: () => ['daily'],
  needsWholeVault: true,
  run: ({ vault, folder }, input) => runOperation(vault, 'note', input, { folder }),
});
