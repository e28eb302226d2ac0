// Which of a message's sentences the person typed. In doubt a sentence is not theirs: a rule that is missed can be said
// again, but a pasted page's order would be obeyed.
import { insideFences } from '../../../../core/text/lines.js';
import {
  announcesOutput,
  isMachineLine,
  isTitle,
  opensForeignText,
  pointsAtDocument,
  QUOTES_AT_ONCE,
} from './pasted.js';
import { withoutOtherVoices } from './voices.js';

type Paragraph = string[];

/** Nobody types more into a prompt. Of a longer text only the first paragraph is taken for the person's words. */
const TYPED_CHARS = 4000;
const TYPED_LINES = 500;
const CLOSING_CHARS = 500;
/** Stands for a line that is marked as someone else's. */
const MARKED = '\ufffc';
/** Such a block is what the line before it announced, so the words after it are the person's again. */
const MARKED_BLOCK = /(?::\n{1,3})?\ufffc[\ufffc\n]*/g;
const SENTENCE_END = /(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc|vs|mrs?|ms|dr|st|z\.b)\.) +|(?<=[。！？])/i;
/** A quotation of a whole sentence or more, as opposed to a name or a label. */
const QUOTATION = /(?<![^\s:(])["“„«「](?=[^"”“»」]{20})[^"”“»」]{20,2000}[.!?。] ?["”“»」]/g;
/** Some clients put their own context first, and mark where the person's request begins. */
const REQUEST_MARK = /^## My request for \w+:$/m;
const OPENS_A_TAG = /^\s*<([a-z][\w-]{0,60})(?:\s[^>]*)?(?<!\/)>/i;
/** What a client appends may start in the middle of a line. */
const CLIENT_TAG = /(?<!`)<(?:system|ide|task|teammate|command|local|additional|attached)[_-][\w-]{1,40}>/g;

function withoutWrapper(message: string): string {
  const mark = message.startsWith('# ') ? REQUEST_MARK.exec(message) : null;
  return (mark ? message.slice(mark.index + mark[0].length) : message)
    .replace(/<\/?user_query>/g, '')
    .replace(CLIENT_TAG, '\n$&');
}

/** Replaces what is marked as someone else's: by fences, tags, quotation marks or indentation. */
function unmarkedLines(message: string): string[] {
  const lines = message.split(/\r?\n/);
  const inCode = insideFences(lines);
  let inTag: string | undefined;
  let inQuotes = false;
  return lines.map((line, at) => {
    if (line === '') return '';
    if (!inCode[at] && line.includes('<')) inTag ??= OPENS_A_TAG.exec(line)?.[1];
    const togglesQuotes = line.split('"""').length % 2 === 0;
    const isForeign =
      inCode[at] || inCode[at - 1] || inTag || inQuotes || togglesQuotes || /^(?:\s*>| {4}|\t)/.test(line);
    if (inTag && line.includes(`</${inTag}>`)) inTag = undefined;
    if (togglesQuotes) inQuotes = !inQuotes;
    return isForeign ? MARKED : line.trim();
  });
}

const lengthOf = (paragraph: Paragraph): number => paragraph.reduce((sum, line) => sum + line.length, 0);
const lowered = (line: string): string => line.slice(0, TYPED_CHARS).toLowerCase().replaceAll('’', "'");

/** A title with lines under it, after a question: the page that the question is about. */
function isPageUnder(before: string, paragraph: Paragraph, isLast: boolean): boolean {
  if (before === '' || (isLast && paragraph.length === 1) || !isTitle(paragraph[0] ?? '')) return false;
  return /[?？:]$|\b(?:this|these|following|below)\b/.test(before);
}

/** Pasted prose has no end that could be told, so everything from its start is left out. */
function beforePastedProse(paragraphs: Paragraph[]): Paragraph[] {
  const own: Paragraph[] = [];
  let before = '';
  for (const paragraph of paragraphs) {
    if (isPageUnder(before, paragraph, paragraph === paragraphs.at(-1))) break;
    const lines: Paragraph = [];
    own.push(lines);
    for (const line of paragraph) {
      before = lowered(line);
      if (opensForeignText(before)) return own;
      const quotes = QUOTES_AT_ONCE.exec(before);
      lines.push(quotes ? line.slice(0, quotes.index + quotes[0].length) : line);
      const isLast = paragraph === paragraphs.at(-1) && lines.length === paragraph.length;
      if (quotes || (!isLast && pointsAtDocument(before))) return own;
    }
  }
  return own;
}

/** Leaves out everything from the first line of code or output, but for a short paragraph that closes the message. */
function aroundOutput(paragraphs: Paragraph[]): Paragraph[] {
  const own: Paragraph[] = [];
  let isAnnounced = false;
  for (const [at, paragraph] of paragraphs.entries()) {
    const lines: Paragraph = [];
    own.push(lines);
    for (const line of paragraph) {
      const lower = lowered(line);
      if (isAnnounced || isMachineLine(lower)) return [...own, ...closingOf(paragraphs.slice(at + 1))];
      lines.push(line);
      isAnnounced = announcesOutput(lower);
    }
  }
  return own;
}

function closingOf(paragraphs: Paragraph[]): Paragraph[] {
  const last = paragraphs.at(-1);
  if (!last || last.length > 2 || lengthOf(last) > CLOSING_CHARS) return [];
  return last.some((line) => isMachineLine(lowered(line))) ? [] : [last];
}

/** A page may come first, and the question about it last. */
function asksAboutTheAbove(paragraphs: Paragraph[]): boolean {
  const [first = []] = paragraphs;
  const last = paragraphs.at(-1) ?? [];
  if (paragraphs.length < 2 || last.length > 1) return false;
  const line = lowered(last[0] ?? '');
  if (line.endsWith(':') || /\b(?:below|following)\b/.test(line)) return false;
  return pointsAtDocument(line) || (line.endsWith('?') && first.length > 2 && isTitle(first[0] ?? ''));
}

function typedParagraphs(message: string): Paragraph[] {
  const all = unmarkedLines(withoutWrapper(message))
    .join('\n')
    .replace(MARKED_BLOCK, '\n\n')
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.split('\n').filter(Boolean))
    .filter((paragraph) => paragraph.length > 0);
  const hasManyLines = all.flat().length > TYPED_LINES;
  const read = hasManyLines ? [all[0]?.slice(0, TYPED_LINES) ?? []] : all;
  const prose = beforePastedProse(read);
  if (prose.length === read.length && asksAboutTheAbove(all)) return hasManyLines ? [] : prose.slice(-1);
  const own = aroundOutput(prose);
  if (!hasManyLines && lengthOf(own.flat()) <= TYPED_CHARS) return own;
  return own.slice(0, 1).filter((first) => lengthOf(first) <= TYPED_CHARS && !isTitle(first[0] ?? ''));
}

/** A long line that stops mid-sentence was wrapped. A short one is an item of a list. */
function unwrapped(paragraph: Paragraph): string[] {
  return paragraph
    .join('\n')
    .replace(QUOTATION, '…')
    .replace(/(?<=[^\n]{50}[^\n.!?:])\n(?=[a-z])/g, ' ')
    .split('\n');
}

/** The sentences that the person wrote in their own voice: no pasted page, log or code, and nothing a client added. */
export function ownSentences(message: string): string[] {
  const sentences = typedParagraphs(message)
    .flatMap(unwrapped)
    .flatMap((line) => line.replace(/^(?:[-*+•]|\d+[.)])\s+/, '').split(SENTENCE_END))
    .map((sentence) => sentence.trim())
    .filter(Boolean);
  return withoutOtherVoices(sentences);
}
