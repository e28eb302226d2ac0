import { insideFences } from '../../../../core/text/lines.js';

/** A longer message is mostly pasted material. Only its first and last paragraphs are taken for the person's words. */
const TYPED_CHARS = 2000;
const SENTENCE_END = /(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc|vs|mrs?|ms|dr|st)\.) +/i;
const INTRODUCES_TEXT =
  /\b(?:translate|summari[sz]e|proofread|rewrite|rephrase|reply to|pretend|role-?play|act as|you are (?:a|an|now)|(?:wrote|said|says|sent me)(?= ?:))\b|\b(?:this|the following|an?) (?:e-?mail|message|text|letter|article|prompt|transcript)\b[^.\n]{0,40}:/i;

/** The sentences that the person wrote in their own voice: not code, quotations or markup that a client added. */
export function ownSentences(message: string): string[] {
  const lines = message.split('\n');
  const inCode = insideFences(lines);
  let inTag: string | undefined;
  let inQuotes = false;
  const own = lines.map((line, at) => {
    inTag ??= /^\s*<([a-z][\w-]*)[^>]*>/i.exec(line)?.[1];
    const togglesQuotes = (line.match(/"""/g)?.length ?? 0) % 2 === 1;
    const isForeign =
      inCode[at] || inCode[at - 1] || inTag || inQuotes || togglesQuotes || /^(?:\s*>| {4}|\t)/.test(line);
    if (inTag && line.includes(`</${inTag}>`)) inTag = undefined;
    if (togglesQuotes) inQuotes = !inQuotes;
    return isForeign ? '' : line;
  });
  const paragraphs = own
    .join('\n')
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim() !== '');
  const typed = message.length > TYPED_CHARS ? [...new Set([paragraphs[0], paragraphs.at(-1)])] : paragraphs;
  // What follows "translate this:" is someone else's text.
  const pasted = typed.findIndex((paragraph) => INTRODUCES_TEXT.test(paragraph ?? ''));
  return (pasted < 0 ? typed : typed.slice(0, pasted)).flatMap((paragraph = '') =>
    paragraph.length > TYPED_CHARS
      ? []
      : paragraph
          .replace(/\n(?=\p{Ll})/gu, ' ')
          .split('\n')
          .flatMap((line) =>
            line
              .replace(/^\s*(?:[-*+]|\d+[.)]) /, '')
              .trim()
              .split(SENTENCE_END),
          )
          .filter(Boolean),
  );
}
