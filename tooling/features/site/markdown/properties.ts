import { parseDestination, parseWikilink, WIKILINK } from '../../../core/note/link.js';
import type { Note } from '../../../core/note/parse.js';
import { escapeHtml, linkText } from './html.js';
import type { Part, Rendered } from './rendered.js';

/** Shown elsewhere on the page, or of use only to a program. */
const UNLISTED = /^(?:title|tags?|type|id|publish|forked_from|cssclass(?:es)?)$/i;

function valueParts(value: unknown, name: string, labelFirst: boolean): Part[] {
  if (value === null || value === '') return [];
  if (typeof value === 'object') {
    return Object.entries(value)
      .flatMap(([key, item]) => {
        const parts = valueParts(item, key, labelFirst);
        return parts.length === 0 ? [] : [', ', ...(Array.isArray(value) ? [] : [`${escapeHtml(key)}: `]), ...parts];
      })
      .slice(1);
  }
  const text = String(value);
  if (/^(?:created|updated)$/.test(name) && /^\d{13}$/.test(text))
    return [new Date(Number(text)).toISOString().slice(0, 10)];
  if (/^https?:\/\/\S+$/.test(text)) return [`<a href="${escapeHtml(text)}" rel="noreferrer">${escapeHtml(text)}</a>`];
  const [, label = null, address = ''] = /^\[([^\]]*)\]\(([^)]+)\)$/.exec(text) ?? [
    text,
    undefined,
    /^[^[\]\s]+\.md$/.test(text) ? text : '',
  ];
  const named = parseDestination(address, label, false);
  if (named) return [{ kind: 'link', link: named, parts: [escapeHtml(label ?? text)] }];
  // Splitting by a pattern with a group leaves each link's inside at the odd places.
  return text.split(WIKILINK).map((part, at): Part => {
    if (at % 2 === 0) return escapeHtml(part);
    const link = parseWikilink(part, false, labelFirst);
    return { kind: 'link', link, parts: [escapeHtml(linkText(link))] };
  });
}

export function propertiesOf({ properties, labelFirst }: Note): Rendered['properties'] {
  return Object.entries(properties)
    .filter(([name]) => !UNLISTED.test(name))
    .map(([name, value]) => ({ name, parts: valueParts(value, name, labelFirst) }))
    .filter(({ parts }) => parts.length > 0);
}
