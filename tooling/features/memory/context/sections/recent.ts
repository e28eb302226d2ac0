// What has been going on: in the room, in this session, on the last days, and in this project.
import type { Database } from '../../../../core/index/database.js';
import { splitSections } from '../../../../core/note/sections.js';
import { addDays, localTime, today } from '../../../../core/text/dates.js';
import { foldName } from '../../../../core/text/fold.js';
import { clip } from '../../../../core/text/lines.js';
import { withoutPrivate } from '../../../../core/text/private.js';
import { withoutNoteExtension } from '../../../../core/vault/paths.js';
import { type Room, type Session, selectSessions } from '../../../reports/index.js';
import { readWorkingMemory, recentDailyNotes } from '../../index.js';
import type { Piece, Request, Section } from '../section.js';

const DAILY_NOTES = 3;
const SESSIONS = 6;
/** After the newest, this many sessions keep their summary. The rest have only a title. */
const SUMMARIZED = 2;
const ROOM_ITEMS = 8;

export function roomSection(room: Room | null): Section {
  const { loci = [], conversations = [], threads = [] } = room ?? {};
  const listed = (kind: string, notes: Room['loci']): Piece[] =>
    notes.map(({ path, title, day, summary }) => ({
      source: path,
      about: `${kind}, ${day}`,
      text: `${title}\n${summary}`,
    }));
  const open = threads.map(({ path, line, kind, text }) => ({
    source: path,
    line,
    about: kind === 'task' ? 'open task' : kind,
    text,
  }));
  // They are taken in turns, so that many of one kind leave room for the others.
  const kinds = [listed('locus', loci), listed('conversation', conversations), open];
  const pieces = kinds
    .flatMap((kind, place) => kind.slice(0, ROOM_ITEMS).map((piece, turn) => ({ ...piece, place, turn })))
    .sort((a, b) => a.turn - b.turn);
  return {
    name: 'room',
    title: `Room ${room?.name}`,
    noun: 'room item',
    why: 'it is in the room',
    weight: 2,
    pieces,
    more: kinds.flat().length - pieces.length,
  };
}

export function workingSection({ vault, session }: Request): Section {
  const { file, text } = readWorkingMemory(vault.root, session);
  const pieces = text.trim() === '' ? [] : [{ source: file, text, keepsEnd: true }];
  return {
    name: 'working memory',
    title: 'Working memory',
    noun: 'working memory',
    why: 'this session wrote it',
    weight: 3,
    pieces,
  };
}

/** An entry that only sums up one of `sessions` is not said twice. */
export function dailySection(
  db: Database,
  { vault, onlyRoom, budget, others }: Request,
  sessions: readonly Piece[],
): Section {
  const links = sessions.map(({ source }) => `[[${withoutNoteExtension(source)}#message-`);
  const notes = onlyRoom
    ? []
    : recentDailyNotes(db, vault.root, '0', addDays(today(), 1), DAILY_NOTES, (entry) => !others.hidesEntry(entry));
  const pieces = notes.reverse().flatMap(({ path, text: whole }, at) => {
    const entries = splitSections(withoutPrivate(whole, true)).filter(
      (entry) => !links.some((link) => entry.includes(link)),
    );
    const text = entries
      .join('')
      .replace(/\[\[conversations\/[^\]|]*\|([^\]]*)\]\]/g, '$1')
      .slice(-2 * budget - 1000);
    return text.trim() === '' ? [] : [{ source: path, text, keepsEnd: true, weight: DAILY_NOTES - at, place: -at }];
  });
  return {
    name: 'daily notes',
    title: 'Daily notes',
    noun: 'daily note',
    why: 'it is one of the last three days, without the entries of other projects',
    weight: 1.5,
    pieces,
  };
}

/** This project's, or with no project those that belong to no other. `shown` has the ones that the context tells of already. */
export function sessionsSection(
  db: Database,
  { project, scope, others, room, onlyRoom }: Request,
  shown: readonly string[],
): Section {
  const { sql, values } = project ? scope.sessions() : others.notesWithout();
  const paths = db
    .column<string>(
      `SELECT path FROM sessions JOIN notes USING (file) WHERE NOT archived AND relation IS NOT 'subagent'
       AND ${sql} AND (? OR room_key = ?) ORDER BY ended DESC, path LIMIT ${SESSIONS}`,
      ...[...values, Number(!onlyRoom), foldName(room ?? '')],
    )
    .filter((path) => !shown.includes(path));
  const sessions = paths.flatMap((path) => selectSessions(db, { sql: 'path = ?', values: [path] }));
  const title = project ? `Recent sessions in ${project.name}` : 'Recent sessions';
  return {
    name: 'sessions',
    title,
    noun: 'session',
    why: project ? 'it is a recent session in this project' : 'it is a recent session',
    weight: 2,
    // The handover has the place of the newest.
    pieces: sessions.map((one, at) => sessionPiece(one, at + shown.length)),
  };
}

function sessionPiece(
  { path, title, provider, ended, summary, events, changed, unanswered }: Session,
  at: number,
): Piece {
  const requests = events
    .slice(1)
    .slice(-4)
    .flatMap(({ request }) => request || []);
  const details = [
    requests.length > 0 && `Last requests: ${requests.join(' | ')}`,
    changed.length > 0 && `Changed: ${clip(changed.join(', '), 300)}`,
    unanswered && 'The last request got no answer.',
  ];
  const lines = [
    at > SUMMARIZED || !summary.startsWith(title.slice(0, 20)) ? title : '',
    at <= SUMMARIZED && summary,
    ...(at === 0 ? details : []),
  ];
  const about = [provider, ended && localTime(ended)].filter(Boolean).join(', ');
  return { source: path, about, text: lines.filter(Boolean).join('\n'), weight: at === 0 ? 3 : 1 };
}
