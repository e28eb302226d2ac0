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
});

export function toolCallAt(event: string): Gate['read'] {
  return (payload) => {
    if (fieldsOf(payload).hook_event_name !== event) return null;
    const {
      tool_name: tool,
      tool_input: input,
      session_id,
      conversation_id = '',
      cwd,
    } = validate(toolCallSchema, payload, 'usage', 'the event');
    return { tool, input, session: session_id ?? conversation_id, folder: cwd || process.cwd() };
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
