import { parseWikilink, WIKILINK } from '../../../core/note/link.js';
import type { Note } from '../../../core/note/parse.js';
import { escapeHtml, linkText } from '../markdown/html.js';
import type { Rendered } from '../markdown/rendered.js';
import type { ConversationPage, NoteFrame, NotePage } from '../model.js';
import type { Scope } from '../scope.js';
import { conversationPage } from './conversation.js';
import { crumbsTo } from './folders.js';
import type { NoteLinks } from './note-links.js';
import { PAGE_SIZE } from './paging.js';
import { tagLink } from './tags.js';

/** Shown elsewhere on the page, or of use only to a program. */
const UNLISTED_PROPERTIES = /^(?:title|tags?|type|id|publish)$/i;

export function notePage(scope: Scope, note: Note, rendered: Rendered, links: NoteLinks): NotePage | ConversationPage {
  const backlinks = scope.cardsAt(scope.links.backlinks(note.path));
  const frame: NoteFrame = {
    title: note.title,
    titleId: rendered.titleId,
    path: note.path,
    type: note.type,
    crumbs: crumbsTo(scope, note.path),
    tags: note.tags.map((tag) => tagLink(scope, tag)),
    html: links.fill(rendered.parts),
    backlinks: backlinks.slice(0, PAGE_SIZE),
    backlinkCount: backlinks.length,
  };
  if (note.transcript) return conversationPage(frame, note, note.transcript, rendered, links);
  const properties = Object.entries(note.properties)
    .filter(([name]) => !UNLISTED_PROPERTIES.test(name))
    .map(([name, value]) => ({ name, html: valueHtml(value, name, note, links) }));
  return {
    ...frame,
    kind: 'note',
    properties: properties.filter(({ html }) => html !== ''),
    outline: rendered.outline,
  };
}

function valueHtml(value: unknown, name: string, note: Note, links: NoteLinks): string {
  if (value === null) return '';
  if (typeof value === 'object') {
    const items = Object.entries(value).map(([key, item]) => {
      const html = valueHtml(item, key, note, links);
      return Array.isArray(value) || html === '' ? html : `${escapeHtml(key)}: ${html}`;
    });
    return items.filter(Boolean).join(', ');
  }
  const text = String(value);
  if (/^(?:created|updated)$/.test(name) && /^\d{13}$/.test(text))
    return new Date(Number(text)).toISOString().slice(0, 10);
  if (/^https?:\/\/\S+$/.test(text)) return `<a href="${escapeHtml(text)}" rel="noreferrer">${escapeHtml(text)}</a>`;
  // Splitting by a pattern with a group leaves each link's inside at the odd places.
  const parts = text.split(WIKILINK).map((part, at) => {
    if (at % 2 === 0) return escapeHtml(part);
    const link = parseWikilink(part, false, note.labelFirst);
    return { kind: 'link' as const, link, parts: [escapeHtml(linkText(link))] };
  });
  return links.fill(parts);
}
