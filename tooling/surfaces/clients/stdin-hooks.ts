// The form of hooks that Claude Code, Codex and Gemini CLI share.

import * as z from 'zod';
import { fieldsOf } from '../../core/guards.js';
import { validate } from '../../core/validate.js';
import type { LifecycleEvent } from '../../features/device/live-sessions/index.js';
import type { Client, Gate } from './client.js';
import { hookCommand, type JsonEntry, type Launch } from './config/config-file.js';

export type EventKinds = Record<string, LifecycleEvent['kind']>;

const payloadSchema = z.object({
  hook_event_name: z.string(),
  session_id: z.string().min(1),
  cwd: z.string().min(1).nullish(),
  transcript_path: z.string().nullish(),
  prompt: z.string().nullish(),
  trigger: z.string().nullish(),
  source: z.unknown().optional(),
});

export function readPayload(
  payload: unknown,
  kinds: EventKinds,
): (NonNullable<ReturnType<Client['readEvent']>> & { trigger?: string }) | null {
  const {
    hook_event_name: name,
    session_id,
    cwd,
    transcript_path,
    prompt,
    trigger,
    source,
  } = validate(payloadSchema, payload, 'usage', 'the event');
  const kind = Object.hasOwn(kinds, name) ? kinds[name] : undefined;
  if (!kind) return null;
  const sources = transcript_path ? [transcript_path] : [];
  return {
    name,
    kind,
    session: session_id,
    folder: cwd ?? process.cwd(),
    sources,
    resumes: source === 'resume',
    prompt: prompt ?? undefined,
    trigger: trigger ?? undefined,
  };
}

export const answerWithContext: Client['answer'] = (name, text) =>
  text === '' ? null : { hookSpecificOutput: { hookEventName: name, additionalContext: text } };

const toolCallSchema = z.object({
  tool_name: z.string(),
  tool_input: z.unknown(),
  session_id: z.string().optional(),
  conversation_id: z.string().optional(),
  cwd: z.string().nullish(),
  workspace_roots: z.array(z.string()).nullish(),
  mcp_server_name: z.string().nullish(),
  mcp_context: z.object({ server_name: z.string(), tool_name: z.string() }).nullish().catch(null),
});

/** On Windows, `usesPowerShell` says what its usual shell tool runs there. */
export function toolCallAt(events: readonly string[], { usesPowerShell = true } = {}): Gate['read'] {
  return (payload) => {
    if (!events.includes(String(fieldsOf(payload).hook_event_name))) return null;
    const event = validate(toolCallSchema, payload, 'usage', 'the event');
    const { tool_name: tool, mcp_context: context, mcp_server_name: server } = event;
    // Cursor may give no folder, and starts a user's hooks in a folder of its own.
    const roots = event.workspace_roots?.filter(Boolean) ?? [];
    const folder = event.cwd || roots[0] || process.cwd();
    return {
      tool: server ? `mcp__${server}__${tool}` : tool,
      input: event.tool_input,
      session: event.session_id ?? event.conversation_id ?? '',
      folder,
      openProjects: [folder, ...roots],
      mcp: context ? { server: context.server_name, tool: context.tool_name } : server ? { server, tool } : undefined,
      isWindowsShell: usesPowerShell && process.platform === 'win32',
    };
  };
}

export const answerPreToolUse: Gate['answer'] = (permissionDecision, permissionDecisionReason) => ({
  hookSpecificOutput: { hookEventName: 'PreToolUse', permissionDecision, permissionDecisionReason },
});

/** `timeoutOf` gives an event's time limit, in the client's unit. */
export function hookEntries(
  client: string,
  launch: Launch,
  kinds: EventKinds,
  beforeTool: string,
  timeoutOf: (name: string) => number,
): JsonEntry[] {
  return [...Object.keys(kinds), ...(launch.gate ? [beforeTool] : [])].map((name) => ({
    list: ['hooks', name],
    item: { hooks: [{ type: 'command', command: hookCommand(launch, client), timeout: timeoutOf(name) }] },
  }));
}
