// A session in a line: what was asked, and what came of it.
import { plainText } from '../note/plain-text.js';
import { clip, insideFences } from '../text/lines.js';
import { withoutPrivate } from '../text/private.js';
import type { Message } from './model.js';
import { goalPlaces, requestKind } from './requests.js';
import { changedFiles, isRequest } from './work.js';

type AnyMessage = Message<unknown>;

const SENTENCE_LENGTH = 110;
const TITLE_LENGTH = 70;
const LEAST_TELLING = 24;
const LINE_START = /^\s*(?:#+|[-*+>•]|\d+[.)]) +(?:\[[ xX]\] )?/;
const INTRODUCES = /[:：]$/;
/** These lead up to what was done, and say none of it. */
const PREAMBLE =
  /^(?:here(?:['’]s| is| are)\b.*[:：]|(?:\S+ ){0,4}(?:summary|following(?: \w+)?|changes(?: made)?|what (?:i did|changed|was done))[:：]|you['’]?(?:re| are) (?:absolutely |completely )?(?:right|correct)[.!]|i apologi[sz]e\b.*)$/i;
const ANNOUNCES =
  /^(?:(?:now|next|first|ok(?:ay)?),? )?(?:let me(?! know)|let['’]s|i(?:['’]ll| will|['’]m going to| need to))\b/i;

/** The lines of some Markdown as a reader sees them, without code, tables and headings. */
export function proseLines(markdown: string): string[] {
  const lines = markdown.split('\n');
  const fenced = insideFences(lines);
  return lines
    .filter((line, at) => !fenced[at] && !fenced[at - 1] && !/^\s*(?:\||#+ |[-*_]{3,}\s*$)/.test(line))
    .flatMap((line) => plainText(line.replace(LINE_START, '')) || []);
}

export const sentencesOf = (line: string): string[] => line.split(/(?<=[.!?]) |(?<=[。！？])/).filter(Boolean);

/** Whether an answer ends by saying what it is about to do. */
export function announcesMore(text: string): boolean {
  const last = sentencesOf(plainText(text.trimEnd().slice(-500).split('\n').at(-1) ?? '')).at(-1) ?? '';
  return (
    INTRODUCES.test(last) || (text.length < 400 && ANNOUNCES.test(last) && !/\?|\b(?:if|when|once|wait)\b/i.test(last))
  );
}

/** The first sentence of substance. One that introduces something runs on into it. */
function gist(text: string, length = SENTENCE_LENGTH): string {
  const open = withoutPrivate(text.slice(0, 3000), true);
  const all = proseLines(open).flatMap(sentencesOf);
  const sentences = all.filter((sentence) => !PREAMBLE.test(sentence));
  const isAfterPreamble = (sentence: string): boolean => INTRODUCES.test(all[all.indexOf(sentence) - 1] ?? '');
  const at = Math.max(
    0,
    sentences.findIndex((sentence) => sentence.length > LEAST_TELLING || isAfterPreamble(sentence)),
  );
  const [first = '', ...rest] = sentences.slice(at, at + 5);
  const items = rest.map((item) => item.replace(/[.:：]$/, ''));
  let line = first;
  if (INTRODUCES.test(first) && items.length > 0) line = `${first} ${items.join('; ')}`;
  else if (isAfterPreamble(first)) line = [first.replace(/\.$/, ''), ...items].join('; ');
  // What is introduced may be code, and a text may be nothing else.
  else if (first === '' || INTRODUCES.test(first)) line = `${first} ${open.split(/^\s*```.*$/m)[1] ?? ''}`.trim();
  return clip(line || (all[0] ?? open.replace(LINE_START, '')), length).replace(/[:：](…?)$/, '$1');
}

/** An answer that closed a turn, where there is one. Words between tool calls only say what comes next. */
export function outcomeOf(
  messages: readonly AnyMessage[],
  length = SENTENCE_LENGTH,
  orElse: 'first' | 'last' = 'last',
): string {
  const answers = messages.flatMap((message, at) =>
    message.role === 'assistant' && message.text !== '' ? [{ text: message.text, at }] : [],
  );
  const isFarewell = (at: number): boolean =>
    requestKind(messages.slice(0, at).findLast(isRequest)?.text ?? '') === 'greeting';
  const closing = answers.findLast(
    ({ text, at }) =>
      !/^(?:tool|assistant)$/.test(messages[at + 1]?.role ?? '') && !announcesMore(text) && !isFarewell(at),
  );
  if (closing) return gist(closing.text, length);
  const names = changedFiles(messages).map((file) => file.split(/[\\/]/).at(-1));
  return names.length > 0
    ? clip(`Changed ${names.join(', ')}`, length)
    : gist(answers.at(orElse === 'first' ? 0 : -1)?.text ?? '', length);
}

const workRequests = (messages: readonly AnyMessage[]): string[] =>
  goalPlaces(messages)
    .map((at) => messages[at]?.text ?? '')
    .filter((text) => requestKind(text) === 'work');

/** A short first sentence may be the request itself, and the longer one only a condition on it. */
function requestGist(request: string): string {
  const line = gist(request);
  const [first = ''] = proseLines(withoutPrivate(request.slice(0, 3000), true)).flatMap(sentencesOf);
  const isPassedOver = first.length <= LEAST_TELLING && / .*\.$/.test(first) && !line.startsWith(first.slice(0, -1));
  return isPassedOver && requestKind(first) === 'work' ? clip(`${first} ${line}`, SENTENCE_LENGTH) : line;
}

export function summarize(messages: readonly AnyMessage[]): string {
  const requests = workRequests(messages);
  const request = requests.find((text) => text.length > LEAST_TELLING) ?? requests[0];
  const parts = [request && requestGist(request), outcomeOf(messages)].filter(Boolean);
  return parts.join(' → ') || gist(messages.find(isRequest)?.text ?? '');
}

export const UNTITLED = 'Untitled conversation';

/** `title`, unless it is a command, a "go on" or a mere introduction. Then the session is named for its work. */
export function tellingTitle(title: string, messages: readonly AnyMessage[]): string {
  const kind = title === UNTITLED ? 'nudge' : requestKind(title);
  if (kind === 'work') return title.replace(/\s*[:：](…?)$/, '$1');
  const [request = ''] = workRequests(messages);
  const asked = gist(request, TITLE_LENGTH);
  if (kind === 'greeting') return asked || title;
  // A command's argument, such as an issue's number, tells more than what came of it.
  if (!asked && kind === 'command' && /^\S+ [\w.-]+$/.test(title)) return `The command ${title}`;
  return (
    asked ||
    outcomeOf(messages, TITLE_LENGTH, 'first').replace(/\.$/, '') ||
    (kind === 'command' ? `The command ${title}` : title)
  );
}
