// Reason, act, observe.

import { toCairnError } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { withoutPrivate } from '../../../core/text/private.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { Models, type ToolUse } from '../../models/index.js';
import { compact, viewOf } from './compaction.js';
import type { RunRecord } from './record.js';
import type { AgentTool, Workplace } from './tool.js';

export type RunStatus = 'completed' | 'parked' | 'max-turns' | 'max-tokens' | 'timeout' | 'stopped' | 'failed';
export type RunEvent = {
  agent: string;
  depth: number;
  text: string;
  kind: 'text' | 'call' | 'error' | 'progress' | 'warning';
};

export interface Loop {
  record: RunRecord;
  place: Workplace;
  system: string;
  /** Asked for at each turn, since a plugin may have changed. */
  tools(): Promise<AgentTool[]>;
  /** Shared with the agents that it delegates to. */
  budget: { left: number };
  streams: boolean;
  tell(kind: RunEvent['kind'], text: string): void;
}

const MAX_OUTPUT_TOKENS = 8000;
const MAX_OBSERVED_CHARS = 30_000;

export function observation(text: string, failed: boolean): NonNullable<ToolUse['result']> {
  const safe = redactSecrets(withoutPrivate(text, false)).text;
  const half = MAX_OBSERVED_CHARS / 2;
  const kept =
    safe.length > MAX_OBSERVED_CHARS
      ? `${safe.slice(0, half)}\n[${safe.length - MAX_OBSERVED_CHARS} characters left out]\n${safe.slice(-half)}`
      : safe;
  return { text: kept.toWellFormed() || 'Nothing.', failed };
}

async function act({ place, tell }: Loop, calls: readonly ToolUse[], tools: readonly AgentTool[]): Promise<void> {
  async function one(call: ToolUse, tool: AgentTool | undefined): Promise<void> {
    try {
      place.signal.throwIfAborted();
      tell('call', redactSecrets(`${call.name} ${JSON.stringify(call.input)}`).text);
      if (!tool)
        throw new Error(`You have no tool ${call.name}. Yours are: ${tools.map(({ name }) => name).join(', ')}.`);
      call.result = observation(await tool.run(call.input), false);
    } catch (error) {
      call.result = observation(toCairnError(error).message, true);
      if (!place.signal.aborted) tell('error', call.result.text);
    }
  }
  let running: Promise<void>[] = [];
  for (const call of calls) {
    const tool = tools.find(({ name }) => name === call.name);
    if (tool?.isParallel) running.push(one(call, tool));
    else {
      await Promise.all(running);
      running = [];
      await one(call, tool);
    }
  }
  await Promise.all(running);
}

export async function runLoop(loop: Loop): Promise<{ status: RunStatus; problem?: string }> {
  const { record, place, system, budget, streams, tell } = loop;
  const { vault, signal } = place;
  for (;;) {
    if (signal.aborted) return { status: fieldsOf(signal.reason).name === 'TimeoutError' ? 'timeout' : 'stopped' };
    if (record.waitsFor) return { status: 'parked' };
    if (record.turns.length >= record.limits.maxTurns) return { status: 'max-turns' };
    if (budget.left <= 0) return { status: 'max-tokens' };
    const compacted = await compact(vault, record, signal);
    if (compacted > 0) tell('progress', 'The earlier turns were summed up.');
    const models = new Models(vault, { afresh: true });
    const tools = await loop.tools();
    const onText = streams ? (text: string): void => tell('text', text) : undefined;
    const answer = await models.takeTurn(
      { system, ...viewOf(record), tools, maxOutputTokens: MAX_OUTPUT_TOKENS, signal, onText },
      record.model,
    );
    if (!answer && signal.aborted) continue;
    if (!answer) return { status: 'failed', problem: models.asError('chat').message };
    const { turn, tokens, isCut } = answer;
    record.turns.push(turn);
    record.tokens = { input: record.tokens.input + tokens.input, output: record.tokens.output + tokens.output };
    budget.left -= tokens.input + tokens.output + compacted;
    if (turn.calls.length === 0)
      return isCut ? { status: 'max-tokens', problem: 'Its answer was cut off.' } : { status: 'completed' };
    if (!streams && turn.text) tell('text', `${turn.text}\n`);
    await act(loop, turn.calls, tools);
  }
}
