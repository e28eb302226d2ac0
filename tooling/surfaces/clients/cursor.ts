import fs from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { clientFolder } from '../../core/client-folders.js';
import { fieldsOf } from '../../core/guards.js';
import { parseJson } from '../../core/text/json.js';
import { validate } from '../../core/validate.js';
import { readIfPresent } from '../../core/vault/files.js';
import type { Client } from './client.js';
import { hookCommand, jsonFile, serverEntry } from './config/config-file.js';
import { type EventKinds, toolCallAt } from './stdin-hooks.js';

const EVENTS: EventKinds = {
  sessionStart: 'start',
  beforeSubmitPrompt: 'prompt',
  preCompact: 'compacting',
  stop: 'stop',
  sessionEnd: 'end',
};

/** Only the second names an MCP tool's server. */
const GATE_EVENTS = ['preToolUse', 'beforeMCPExecution'];

const payloadSchema = z.object({
  hook_event_name: z.string(),
  conversation_id: z.string().regex(/^[\w-]+$/),
  workspace_roots: z.array(z.string()).nullish(),
  cwd: z.string().nullish(),
  transcript_path: z.string().nullish(),
  prompt: z.string().nullish(),
});

/** Its command line gives no path. The editor and the command line each have a layout of their own. */
function findTranscript(id: string): string[] {
  const projects = join(clientFolder('cursor'), 'projects');
  return (fs.existsSync(projects) ? fs.readdirSync(projects) : [])
    .flatMap((project) => [`${id}.jsonl`, id].map((name) => join(projects, project, 'agent-transcripts', name)))
    .filter((path) => fs.existsSync(path));
}

/** Then an MCP call is judged there, so that it needs one approval and not two. An earlier release did not add that hook. */
function hasMcpHook(projects: readonly string[]): boolean {
  return [null, ...projects].some((project) => {
    const written = parseJson(readIfPresent(join(clientFolder('cursor', project), 'hooks.json'))?.toString());
    return /\bhook cursor\b/.test(JSON.stringify(fieldsOf(fieldsOf(written).hooks).beforeMCPExecution ?? ''));
  });
}

export const cursor: Client = {
  name: 'cursor',
  title: 'Cursor',
  program: 'cursor',
  start: (prompt, more) => ['cursor-agent', ...more, prompt],
  contextBytes: 10_000,
  files: ({ project }, launch) => [
    jsonFile(join(clientFolder('cursor', project), 'mcp.json'), [
      { object: ['mcpServers', 'cairn'], keys: serverEntry(launch) },
    ]),
    jsonFile(
      join(clientFolder('cursor', project), 'hooks.json'),
      [...Object.keys(EVENTS), ...(launch.gate ? GATE_EVENTS : [])].map((name) => ({
        list: ['hooks', name],
        item: { command: hookCommand(launch, 'cursor'), timeout: 10 },
      })),
      { version: 1 },
    ),
  ],
  consent: () => ["Switch the server on in Cursor's settings, under MCP. Cursor asks before it uses a tool."],
  readEvent(payload) {
    const {
      hook_event_name: name,
      conversation_id: session,
      ...event
    } = validate(payloadSchema, payload, 'usage', 'the event');
    const kind = Object.hasOwn(EVENTS, name) ? EVENTS[name] : undefined;
    if (!kind) return null;
    return {
      name,
      kind,
      session,
      prompt: event.prompt ?? undefined,
      losesContext: kind === 'compacting',
      folder: event.workspace_roots?.[0] || event.cwd || process.cwd(),
      sources: event.transcript_path ? [event.transcript_path] : findTranscript(session),
    };
  },
  gate: {
    read(payload) {
      const call = toolCallAt(GATE_EVENTS)(payload);
      return call?.tool.startsWith('MCP:') && hasMcpHook(call.openProjects ?? []) ? null : call;
    },
    answer: (outcome, reason) =>
      outcome === 'allow' ? null : { permission: 'deny', user_message: reason, agent_message: reason },
  },
  answer: (name, text) => ({
    ...(name === 'beforeSubmitPrompt' && { continue: true }),
    ...(text !== '' && { additional_context: text }),
  }),
};
