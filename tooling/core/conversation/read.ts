import * as z from 'zod';
import { parseJson } from '../text/json.js';
import { trimBlankLines } from '../text/lines.js';
import { foldPart, MARKER, MARKER_START, RELATIVE_LINK, SPEAKER_HEADING, unescapeText, unquoteLine } from './markup.js';
import {
  BRANCH_KINDS,
  checksum,
  type Message,
  OVERFLOW_PARTS,
  type Revision,
  ROLES,
  type Role,
  SYSTEM_KINDS,
  type Threads,
} from './model.js';
import { FOLDED_KINDS } from './write.js';

export interface PlacedMessage extends Message {
  /** Of its marker in the note. */
  line: number;
}

export interface Transcript extends Threads<PlacedMessage> {
  revision: Revision;
  /** The body around the transcript: the person's own. */
  before: string;
  after: string;
  /** The list of related conversations. */
  links: string;
  /** The body, line for line, with the messages blanked. Only this can hold links and tags. */
  ownMarkdown: string;
  /** The body, line for line, without the transcript's markup. */
  plainBody: string;
}

// The note may have been edited by hand, so a field that does not fit is dropped rather than refused.
const maybe = <Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> =>
  schema.optional().catch(undefined);
const fileName = z.string().regex(/^[^./\\\0][^/\\\0]*$/);
const revisionSchema = z.object({
  hash: z.string().catch(''),
  count: z.number().catch(0),
  size: z.number().catch(0),
  title: z.string().catch(''),
  folder: fileName.catch(''),
  partial: maybe(z.boolean()),
});
const messageSchema = z.object({
  time: maybe(z.string().refine((time) => !Number.isNaN(Date.parse(time)))),
  kind: maybe(z.enum(SYSTEM_KINDS)),
  model: maybe(z.string()),
  tool: maybe(z.string()),
  files: maybe(z.array(z.string())),
  failed: maybe(z.boolean()),
  stopped: maybe(z.string()),
  quoted: maybe(z.boolean()),
  sum: maybe(z.string()),
});
const attachmentSchema = z.object({
  name: z.string().catch(''),
  file: maybe(fileName),
  holds: maybe(z.enum(OVERFLOW_PARTS)),
});
const branchSchema = z.object({ kind: z.enum(BRANCH_KINDS).catch('abandoned'), after: z.number().catch(0) });

/** A marker, and the lines from `start` up to the next one. */
interface Section {
  name: string;
  data: object;
  start: number;
  end: number;
}

/** The lines of a body, beside the two views of it that are built up as it is read. */
interface Lines {
  source: string[];
  own: string[];
  plain: string[];
}

/** Reads the transcript out of a note's body. Null when it has none. */
export function readTranscript(body: string, bodyLine = 1): Transcript | null {
  if (!body.includes(`${MARKER_START}transcript`)) return null;
  const source = body.split('\n');
  const [head, ...sections] = findSections(source);
  if (!head) return null;
  const lines: Lines = { source, own: [...source], plain: [...source] };
  const threads: Threads<PlacedMessage> = { messages: [], branches: [] };
  let current = threads.messages;
  let after = '';
  for (const { start } of [head, ...sections]) lines.own[start - 1] = lines.plain[start - 1] = '';
  const addRemark = (typed: string[], at: number): void => {
    const text = trimBlankLines(typed.join('\n'));
    if (text !== '') current.push({ role: 'system', kind: 'note', text, time: null, line: bodyLine + at });
  };
  const opening = source.slice(head.start, head.end);
  for (const [at, line] of opening.entries()) if (RELATIVE_LINK.test(line)) lines.plain[head.start + at] = '';
  addRemark(
    opening.filter((line) => !RELATIVE_LINK.test(line)),
    head.start,
  );

  for (const section of sections) {
    const { name, data, start, end } = section;
    let read = start;
    let typed: string[] = [];
    if (name === 'end') {
      after = source.slice(start).join('\n');
      break;
    }
    if (name === 'branch') {
      current = [];
      threads.branches.push({ ...branchSchema.parse(data), messages: current });
      read = hide(lines, start, Math.min(end, skipBlank(source, start, end) + 1));
    } else if (name === 'attachment') {
      const owner = current.findLast((message) => message.kind !== 'note');
      const attachment = defined(attachmentSchema.parse(data));
      if (owner) owner.attachments = [...(owner.attachments ?? []), attachment];
      read = Math.min(end, skipBlank(source, start, end) + 1);
      lines.plain.fill(attachment.holds ? '' : attachment.name, start, read);
    } else if (ROLES.includes(name as Role)) {
      const [message, next, inFolds] = readMessage(section, lines);
      typed = inFolds;
      current.push({ ...message, line: bodyLine + start - 1 });
      read = next;
    }
    addRemark([...typed, ...source.slice(read, end)], read);
  }

  return {
    ...threads,
    revision: defined(revisionSchema.parse(head.data)),
    before: source
      .slice(0, head.start - 1)
      .map((line) => `${line}\n`)
      .join(''),
    after,
    links: opening.filter((line) => RELATIVE_LINK.test(line)).join('\n'),
    ownMarkdown: lines.own.join('\n'),
    plainBody: lines.plain.join('\n'),
  };
}

function findSections(lines: readonly string[]): Section[] {
  const sections: Section[] = [];
  for (const [index, line] of lines.entries()) {
    const [, name, json = '{}'] = (line.startsWith(MARKER_START) && MARKER.exec(line)) || [];
    const last = sections.at(-1);
    if (name === undefined || (!last && name !== 'transcript')) continue;
    if (last) last.end = index;
    sections.push({ name, data: (parseJson(json) ?? {}) as object, start: index + 1, end: lines.length });
    if (name === 'end') break;
  }
  return sections;
}

function defined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined)) as T;
}

function skipBlank(lines: readonly string[], from: number, end: number): number {
  let at = from;
  while (at < end && lines[at]?.trim() === '') at++;
  return at;
}

function hide({ own, plain }: Lines, from: number, to: number): number {
  own.fill('', from, to);
  plain.fill('', from, to);
  return to;
}

/** Returns the message, the line at which it ends, and lines in its folds. Those, and whatever follows, are the person's. */
function readMessage({ name, data, start, end }: Section, lines: Lines): [Message, number, string[]] {
  const { source, own, plain } = lines;
  const { time = null, kind, model, tool: toolName, files, failed, stopped, quoted, sum } = messageSchema.parse(data);
  const role = name as Role;
  let at = skipBlank(source, start, end);

  /** Takes the lines up to `to` as part of the message. */
  const take = (to: number, clean: (line: string) => string): string[] => {
    const taken = source.slice(at, to);
    for (let index = at; index < to; index++) plain[index] = clean(source[index] ?? '');
    own.fill('', at, to);
    at = skipBlank(source, to, end);
    return taken;
  };
  const takeWhile = (belongs: (line: string) => boolean, clean: (line: string) => string): string[] => {
    let to = at;
    while (to < end && belongs(source[to] ?? '')) to++;
    return take(to, clean);
  };
  const typedInFold: string[] = [];
  const takeFold = (): string => {
    if (!source[at]?.startsWith('<details>') || at >= end) return '';
    let last = at;
    while (last < end - 1 && source[last] !== '</details>') last++;
    // Whatever was typed after the fold's last part is a remark.
    const partsEnd = source.slice(at, last).findLastIndex((line) => /<\/(?:summary|pre|blockquote)>$/.test(line));
    typedInFold.push(...source.slice(at + partsEnd + 1, last));
    return take(last + 1, foldLineText).join('\n');
  };

  if (at < end && SPEAKER_HEADING.test(source[at] ?? '')) take(at + 1, () => '');
  const isReasoning =
    source[at]?.startsWith('<details><summary>Reasoning</summary>') && source[at + 1]?.startsWith('<blockquote>');
  const reasoning = isReasoning ? foldPart(takeFold(), 'blockquote') : undefined;
  const message: Message = { role, text: '', time, kind, model, reasoning, stopped };
  if (toolName !== undefined) {
    const html = takeFold();
    message.tool = defined({ name: toolName, input: foldPart(html, 'code') ?? '', files, failed });
    message.text = foldPart(html, 'samp') ?? '';
  } else if (kind && FOLDED_KINDS[kind]) {
    message.text = foldPart(takeFold(), 'blockquote') ?? '';
  } else if (role === 'assistant' && !quoted) {
    message.text = take(end, (line) => line)
      .join('\n')
      .trimEnd();
  } else {
    message.text = takeWhile((line) => line.startsWith('>'), unquoteLine)
      .map(unquoteLine)
      .join('\n');
  }
  if (sum !== undefined && sum !== checksum(message)) message.edited = sum;
  return [defined(message), at, typedInFold];
}

function foldLineText(line: string): string {
  return line.startsWith('<details>') ? '' : unescapeText(line.replace(/<\/?[a-z]+>/g, '')).replaceAll('\n', ' ');
}
