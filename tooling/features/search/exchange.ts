import type { Role } from '../../core/conversation/model.js';
import type { PlacedMessage, Transcript } from '../../core/conversation/read.js';
import { millisecondsBetween, SILENCE_MS } from '../../core/conversation/work.js';

export interface ContextMessage {
  role: Role;
  text: string;
  time: string | null;
  line: number;
  /** A tool's name. */
  tool?: string;
}

const MAX_MESSAGES = 50;
const MAX_SPAN_MS = 3600_000;

/** The messages around a line. It grows both ways in turn, until a silence, 50 messages or an hour. */
export function exchangeAround({ messages, branches }: Transcript, line: number): ContextMessage[] {
  const threads = [messages, ...branches.map((branch) => branch.messages)];
  const thread = threads.findLast(([first]) => first && first.line <= line) ?? messages;
  const hit = Math.max(
    0,
    thread.findLastIndex((message) => message.line <= line),
  );
  const window = thread.slice(hit, hit + 1);
  const fits = (candidate: PlacedMessage | undefined, isEarlier: boolean): candidate is PlacedMessage => {
    const times = window.flatMap(({ time }) => time ?? []);
    const [near, far] = isEarlier ? [times[0], times.at(-1)] : [times.at(-1), times[0]];
    const distance = (time: string | undefined): number => Math.abs(millisecondsBetween(time, candidate?.time));
    return (
      candidate !== undefined &&
      window.length < MAX_MESSAGES &&
      distance(near) < SILENCE_MS &&
      distance(far) <= MAX_SPAN_MS
    );
  };
  for (let [before, after, size] = [hit - 1, hit + 1, 0]; size < window.length; ) {
    size = window.length;
    if (fits(thread[before], true)) window.unshift(thread[before--] as PlacedMessage);
    if (fits(thread[after], false)) window.push(thread[after++] as PlacedMessage);
  }
  return window.map(({ role, text, time, line: at, tool }) => ({
    role,
    text,
    time,
    line: at,
    ...(tool && { tool: tool.name }),
  }));
}
