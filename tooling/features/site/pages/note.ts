import { foldName } from '../../../core/text/fold.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Part, Rendered } from '../markdown/rendered.js';
import type { ConversationPage, MessageView, NoteFrame, NotePage } from '../model.js';
import type { Scope, ShownNote } from '../scope.js';
import { backlinksOf } from './backlinks.js';
import { longDay } from './day-names.js';
import { originOf } from './definitions.js';
import { Filler } from './fill.js';
import { crumbsTo } from './folders.js';
import { givenViews } from './given.js';
import { childrenOf, localGraph, relatedTo } from './neighbours.js';
import { threadOf } from './sessions.js';
import { tagLink } from './tags.js';

const SECTIONS: Record<string, string> = {
  conversation: 'sessions',
  daily: 'days',
  room: 'rooms',
  fact: 'facts',
  locus: 'loci',
  skill: 'skills',
  agent: 'agents',
};

export async function notePage(
  scope: Scope,
  path: VaultPath,
  rendered: Rendered,
): Promise<NotePage | ConversationPage | null> {
  const note = scope.note(path);
  if (!note) return null;
  const filler = new Filler(scope, path, rendered);
  const frame = await frameOf(scope, note, rendered, filler);
  const { session } = rendered;
  if (!session) return { ...frame, kind: 'note', ...detailsOf(rendered, filler) };
  const filled = (message: MessageView<Part[]>): MessageView => ({
    ...message,
    html: filler.inline(message.html),
    attachments: message.attachments.map(({ html, isImage }) => ({ html: filler.inline(html), isImage })),
  });
  return {
    ...frame,
    ...session,
    kind: 'conversation',
    thread: threadOf(scope, path),
    given: givenViews(scope, path),
    messages: session.messages.map(filled),
    branches: session.branches.map(({ title, messages }) => ({ title, messages: messages.map(filled) })),
  };
}

function detailsOf(
  { properties, headings, titleId }: Rendered,
  filler: Filler,
): Pick<NotePage, 'properties' | 'outline'> {
  return {
    // Cairn writes properties such as `source` itself, and they spell out the other note's title.
    properties: properties
      .filter(({ parts }) => !parts.some((part) => filler.namesHiddenNote(part)))
      .map(({ name, parts }) => ({ name, html: filler.inline(parts) })),
    outline: headings
      .filter(({ depth, id }) => depth <= 3 && id !== titleId)
      .map(({ depth, text, id }) => ({ depth, text, id })),
  };
}

async function frameOf(
  scope: Scope,
  note: ShownNote,
  rendered: Rendered,
  filler: Filler,
): Promise<Omit<NoteFrame, 'kind'>> {
  const { path, type, room, day, isLive } = note;
  const { title, titleId, tags } = rendered;
  const children = childrenOf(scope, path);
  const related = relatedTo(scope, path, tags).filter(({ url }) => !children.some((child) => child.url === url));
  return {
    title,
    titleId,
    path,
    description: note.summary,
    crumbs: crumbsTo(scope, path),
    changed: longDay(note.changed.slice(0, 10)),
    section: (Object.hasOwn(SECTIONS, type) && SECTIONS[type]) || 'folders',
    badges: [type !== 'note' && type, !isLive && 'archived', originOf(scope, note)].filter(
      (badge) => typeof badge === 'string',
    ),
    chips: [
      ...(room && isLive ? [{ text: `Room ${room}`, url: scope.sectionUrl('rooms', foldName(room)) }] : []),
      ...(type === 'daily' && isLive ? [{ text: 'All of this day', url: scope.sectionUrl('days', day) }] : []),
      ...tags.map((tag) => tagLink(scope, tag)),
    ],
    html: await filler.fill(rendered.blocks.flat()),
    backlinks: await backlinksOf(scope, path),
    groups: [
      { title: 'Under this note', cards: children },
      { title: 'Related', cards: related },
    ],
    graph: localGraph(scope, path),
  };
}
