import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import * as z from 'zod';
import { fieldsOf } from '../../../core/guards.js';
import { eventsIn, type HeadlessClient, lookUp, SYSTEM, sum } from './client.js';

const AGENT = 'cairn-reader';
const ENV = {
  OPENCODE_DB: ':memory:',
  OPENCODE_AUTO_SHARE: undefined,
  OPENCODE_DISABLE_AUTOUPDATE: '1',
  OPENCODE_DISABLE_CLAUDE_CODE: '1',
  OPENCODE_DISABLE_EXTERNAL_SKILLS: '1',
  OPENCODE_DISABLE_PROJECT_CONFIG: '1',
};

const configSchema = z.object({ mcp: z.record(z.string(), z.unknown()).default({}) });
const count = z.number().optional();
const tokensSchema = z.object({
  input: count,
  output: count,
  reasoning: count,
  cache: z.object({ read: count, write: count }).optional(),
});
const eventSchema = z.object({
  type: z.string(),
  part: z.object({ text: z.string().optional(), tokens: tokensSchema.optional() }).optional(),
  error: z.object({ name: z.string(), data: z.object({ message: z.string().optional() }).optional() }).optional(),
});

/** A short run can leave a lock in the state folder, for which the person's next session would wait a minute. */
function ownState(scratch: string): string {
  const state = join(scratch, 'state');
  const recentModels = join('opencode', 'model.json');
  const theirs = join(process.env.XDG_STATE_HOME || join(os.homedir(), '.local', 'state'), recentModels);
  if (fs.existsSync(theirs)) fs.cpSync(theirs, join(state, recentModels), { dereference: true });
  return state;
}

export const opencode: HeadlessClient = {
  program: 'opencode',
  async launch(call) {
    const env = { ...ENV, XDG_STATE_HOME: ownState(call.scratch) };
    // Settings are merged, so each server is turned off by name.
    const { mcp } = await lookUp(call, { args: ['debug', 'config', '--pure'], env }, configSchema);
    const config = {
      ...fieldsOf(parse(process.env.OPENCODE_CONFIG_CONTENT ?? '{}')),
      share: 'disabled',
      snapshot: false,
      mcp: Object.fromEntries(Object.keys(mcp).map((name) => [name, { enabled: false }])),
      agent: { [AGENT]: { mode: 'primary', prompt: SYSTEM, permission: { '*': 'deny' } } },
    };
    // With a title, it spends no request on making one.
    const args = ['run', '--pure', `--agent=${AGENT}`, '--title=Cairn', '--format=json'];
    return {
      args: call.model ? [...args, `--model=${call.model}`] : args,
      env: { ...env, OPENCODE_CONFIG_CONTENT: JSON.stringify(config) },
    };
  },
  read(stdout) {
    const events = eventsIn(stdout, eventSchema);
    const used = events.flatMap(({ part }) => part?.tokens ?? []);
    const error = events.find(({ type }) => type === 'error')?.error;
    return {
      text: events.findLast(({ type }) => type === 'text')?.part?.text,
      tokens: sum(used.flatMap(({ cache, ...plain }) => Object.values({ ...plain, ...cache }))),
      error: error?.data?.message ?? error?.name,
    };
  },
};
