// What clients and hooks wrap around a prompt. None of it is the person's words.

import { insideFences } from '../../../../core/text/lines.js';

const LOOK_BACK = 20_000;

/** Makes the function that removes a client's wrappers, and Cairn's, and keeps the words around them. */
export function injectionRemover(...tags: string[]): (text: string) => string {
  // A handover is left to the thread, which records the session that it came from.
  const opening = new RegExp(`<(${['cairn[-_](?!handover from=)\\w+', ...tags].join('|')})(?: [^<>\\n]{0,500})?>`, 'g');
  return (text) => (text.includes('<') ? removeBlocks(text, opening) : text);
}

export const withoutCairnContext = injectionRemover();

function removeBlocks(text: string, opening: RegExp): string {
  const unclosed = new Set<string>();
  let kept = '';
  let from = 0;
  for (const { 1: tag = '', index } of text.matchAll(opening)) {
    if (index < from || unclosed.has(tag)) continue;
    // A tag in code is being talked about.
    const before = text.slice(Math.max(from, index - LOOK_BACK), index);
    if (before.endsWith('`') || (before.includes('```') && insideFences(before.split('\n')).at(-1))) continue;
    const close = text.indexOf(`</${tag}>`, index);
    if (close < 0) {
      unclosed.add(tag);
      continue;
    }
    kept += text.slice(from, index);
    from = close + tag.length + 3;
  }
  return from === 0 ? text : (kept + text.slice(from)).trim();
}

/** What stands between the first `<tag>` and the last `</tag>`. */
export function tagContent(text: string, tag: string): string | undefined {
  const start = text.indexOf(`<${tag}>`);
  const end = text.lastIndexOf(`</${tag}>`);
  return start < 0 || end < start ? undefined : text.slice(start + tag.length + 2, end).trim();
}
