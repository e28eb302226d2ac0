// How a session's last turn stopped, and who was waiting for whom.
import { clip } from '../../text/lines.js';
import type { Message, ToolCall } from '../model.js';
import { requestKind } from '../requests.js';
import { announcesMore, proseLines, sentencesOf } from '../summary.js';
import { plainToolName, toolSubject } from '../tools.js';
import { isRequest } from '../work.js';
import { listedRecords, topFields } from './records.js';

export interface Ending {
  /** All but `finished` mean that it was cut off: `in-call` with no result from a tool, `mid-turn` between two steps. */
  how: 'finished' | 'limit' | 'error' | 'interrupted' | 'in-call' | 'unanswered' | 'mid-turn';
  /** The client's message, or the call that was under way. */
  detail: string | null;
}

export interface Question {
  from: 'agent' | 'person';
  text: string;
}

const QUESTION_LENGTH = 300;
const STOPS: [Ending['how'], RegExp][] = [
  [
    'limit',
    /\b(?:usage|rate|session|weekly|hour|spend(?:ing)?)[ _-]limit|(?:hit|reached) your .{0,30}limit|limit reached|quota|out of (?:extra usage|credits)|credit balance|resource_exhausted|\b429\b/i,
  ],
  ['interrupted', /interrupted|aborted|cancell?ed/i],
  ['error', /\berror\b|overloaded|timed out|prompt is too long|invalid api key|\/login\b/i],
];
export const ASKS = /^(?:askuser(?:question)?|ask(?:followup)?question|question|(?:messageuser)?requestuserinput)$/;

export const describeCall = (tool: ToolCall): string => `${clip(tool.name, 40)} ${toolSubject(tool)}`.trim();

/** A command that the person typed to the client, such as `/model opus`, is not part of a turn. */
const isTurn = ({ role, text }: Message): boolean =>
  role !== 'system' && !(role === 'user' && /^(?:command|greeting)$/.test(requestKind(text)));

function stopIn({ role, kind, text, stopped }: Message): Ending | null {
  const isNotice = role === 'system' && /^(?:notice|instructions)$/.test(kind ?? '') && !/^[/!]/.test(text);
  const words = stopped ?? (isNotice ? text.slice(0, 300) : '');
  const how = STOPS.find(([, pattern]) => pattern.test(words))?.[0] ?? (stopped ? 'error' : null);
  return how && { how, detail: how === 'interrupted' ? null : clip(words, 160) };
}

export function endingOf(messages: readonly Message[]): Ending {
  const at = messages.findLastIndex(isTurn);
  const last = messages[at];
  if (!last) return { how: 'finished', detail: null };
  const [stop] = messages.slice(at).flatMap((message) => stopIn(message) ?? []);
  if (stop) return stop;
  if (isRequest(last)) return { how: 'unanswered', detail: null };
  if (last.tool && last.text === '' && !last.tool.failed) return { how: 'in-call', detail: describeCall(last.tool) };
  const isMidTurn = last.role === 'tool' || last.text === '' || announcesMore(last.text);
  return { how: isMidTurn ? 'mid-turn' : 'finished', detail: null };
}

/** The questions with which an answer closes. Options may be listed after them. */
export function closingQuestion(text: string): string | null {
  const lines = proseLines(text.slice(-1000)).slice(-5);
  const at = lines.findLastIndex((line) => /[^\s?][?？](?: |$)|^[^?]* \?$/.test(line));
  // A question that the answer goes on to settle is a heading.
  if (lines.slice(at + 1).some((line) => /[.。]$/.test(line) && line.length > 40) && at < lines.length - 2) return null;
  const sentences = sentencesOf(lines[at] ?? '');
  const first = sentences.findIndex((sentence) => /[?？]$/.test(sentence));
  if (first < 0 || /anything else|like to work on|(?:how|what) (?:else )?can i (?:help|do)/i.test(lines[at] ?? ''))
    return null;
  const isLastOption = first === 0 && at > 0 && /^\s*(?:[-*]|\d+[.)]) /.test(text.trimEnd().split('\n').at(-1) ?? '');
  const lead = isLastOption ? lines.slice(0, at).findLastIndex((line) => /[:：]$/.test(line)) : -1;
  const asked = [...(lead < 0 ? [] : lines.slice(lead, at)), sentences.slice(first).join(' '), ...lines.slice(at + 1)];
  return clip(asked.join(' '), QUESTION_LENGTH);
}

export function askedWith({ input }: ToolCall): string {
  const questions = [topFields(input), ...listedRecords(input)].flatMap(
    ({ question, prompt }) => question ?? prompt ?? [],
  );
  const options = [...input.matchAll(/\blabel"?: ?"?([^"\n]+)/g)].map(([, label]) => label);
  const choices = questions.length === 1 && options.length > 0 ? ` (${options.join(' / ')})` : '';
  return clip(questions.join(' ') + choices, QUESTION_LENGTH);
}

export function openQuestion(messages: readonly Message[]): Question | null {
  const last = messages.findLast(isTurn);
  if (!last) return null;
  const { tool, text } = last;
  if (isRequest(last)) return /[?？]/.test(text) ? { from: 'person', text: clip(text, QUESTION_LENGTH) } : null;
  const isWaiting = tool && ASKS.test(plainToolName(tool.name)) && (text === '' || tool.failed);
  const asked = tool ? isWaiting && askedWith(tool) : closingQuestion(text);
  return asked ? { from: 'agent', text: asked } : null;
}
