// When the parts of a state were last touched, to weigh them against what another session did meanwhile.
import { clip } from '../../text/lines.js';
import type { Message } from '../model.js';
import { requestKind } from '../requests.js';
import { shellCommand } from '../tools.js';
import { isRequest } from '../work.js';
import type { ListedTask } from './tasks.js';

/** In milliseconds, and 0 where there is none. */
export interface Times {
  prompt: number;
  goal: number;
  list: number;
  runs: { command: string; time: number }[];
}

const MAX_RUNS = 15;

const timeOf = (message: Message | undefined): number => Date.parse(message?.time ?? '') || 0;

export function timesOf(
  messages: readonly Message[],
  goalAt: number | undefined,
  listed: readonly ListedTask[],
): Times {
  const isPrompt = (message: Message): boolean =>
    isRequest(message) && /^(?:work|nudge)$/.test(requestKind(message.text));
  const runs = messages.flatMap((message) => {
    const command = message.tool && shellCommand(message.tool);
    return command ? [{ command, time: timeOf(message) }] : [];
  });
  return {
    prompt: timeOf(messages.findLast(isPrompt)),
    goal: timeOf(messages[goalAt ?? -1]),
    list: listed.reduce((latest, { at }) => Math.max(latest, timeOf(messages[at])), 0),
    runs: runs.slice(-MAX_RUNS).map(({ command, time }) => ({ command: clip(command, 160), time })),
  };
}
