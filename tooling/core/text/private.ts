import { redactSecrets } from './secrets.js';

const PRIVATE = '[private]';
/** A tag alone between backticks is being talked about. */
const TAG = /(?!(?<=`)<\/?private>`)<(\/?)private>/gi;

/**
 * Leaves out text in `<private>` tags. A tag that the person typed and left open hides the rest.
 * In a tool's output it is likely just a log's word.
 */
export function withoutPrivate(text: string, isTyped: boolean): string {
  if (!text.includes('<')) return text;
  let kept = '';
  let from = 0;
  let depth = 0;
  let opened = 0;
  for (const { 0: tag, 1: slash, index } of text.matchAll(TAG)) {
    if (slash === '' && depth++ === 0) opened = index;
    if (slash === '' || depth === 0 || --depth > 0) continue;
    kept += text.slice(from, opened) + PRIVATE;
    from = index + tag.length;
  }
  if (depth === 0) return kept + text.slice(from);
  if (isTyped) return kept + text.slice(from, opened) + PRIVATE;
  const lastClose = text.toLowerCase().lastIndexOf('</private>');
  return lastClose < opened
    ? kept + text.slice(from)
    : kept + text.slice(from, opened) + PRIVATE + text.slice(lastClose + 10);
}

/** `withoutPrivate` for the consecutive pieces of one text, where a tag may close in a later piece. */
export function piecesWithoutPrivate(pieces: readonly string[]): string[] {
  let depth = 0;
  return pieces.map((piece) => {
    const shown = withoutPrivate('<private>'.repeat(depth) + piece, true);
    for (const [, slash] of piece.matchAll(TAG)) depth = Math.max(0, depth + (slash ? -1 : 1));
    return shown;
  });
}

/** Text as it may be handed to a model: without what is private, and without secrets. */
export function shareable(text: string): string {
  return redactSecrets(withoutPrivate(text, true)).text;
}
