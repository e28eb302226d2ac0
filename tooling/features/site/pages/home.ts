import { compare } from '../../../core/collections.js';
import { today } from '../../../core/text/dates.js';
import { plural } from '../../../core/text/lines.js';
import type { HomePage } from '../model.js';
import { cardOf, type Scope, type ShownNote } from '../scope.js';
import { dayWithWeekday, longDay } from './day-names.js';
import { activityOf } from './days.js';
import { bodyOf } from './fill.js';
import { folderLink, foldersOf } from './folders.js';
import { roomLinks } from './memory.js';
import { sessionRows } from './sessions.js';
import { tagsInUse } from './tags.js';

const SHOWN = { notes: 8, sessions: 5, chips: 16 };
/** These have lists of their own, and would crowd out what the person wrote. */
const LISTED_ELSEWHERE = new Set(['conversation', 'approval', 'job']);

export const lastChanged = (scope: Scope): ShownNote[] =>
  scope
    .all()
    .filter(({ isLive }) => isLive)
    .sort((a, b) => compare(b.changed, a.changed));

export async function homePage(scope: Scope, title: string): Promise<HomePage> {
  const notes = lastChanged(scope);
  const daily = notes.find(({ type, day }) => type === 'daily' && day === today());
  const sessions = scope.once(sessionRows);
  const recent = notes.filter((note) => !LISTED_ELSEWHERE.has(note.type) && note !== daily).slice(0, SHOWN.notes);
  return {
    kind: 'home',
    section: 'home',
    title,
    crumbs: [],
    activity: activityOf(scope),
    description: [
      plural(notes.length - sessions.length, 'note'),
      ...(sessions.length > 0 ? [plural(sessions.length, 'session')] : []),
    ].join(' and '),
    today: daily ? { title: dayWithWeekday(daily.day), url: daily.url, html: await bodyOf(scope, daily) } : null,
    groups: [
      {
        title: 'Recent sessions',
        cards: sessions.slice(0, SHOWN.sessions),
        more: { text: 'All sessions', url: scope.sectionUrl('sessions') },
      },
      {
        title: 'Recently changed',
        cards: recent.map((note) => ({ ...cardOf(note), detail: longDay(note.changed.slice(0, 10)) })),
      },
    ],
    rooms: roomLinks(scope).slice(0, SHOWN.chips),
    folders:
      scope
        .once(foldersOf)
        .get('')
        ?.folders.slice(0, SHOWN.chips)
        .map((folder) => folderLink(scope, folder)) ?? [],
    tags: scope.once(tagsInUse).slice(0, SHOWN.chips),
  };
}
