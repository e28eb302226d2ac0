import { indexedTitle, stateOfNote } from '../conversation/indexed.js';
import { type Profile, profileOf } from '../conversation/profile.js';
import type { SessionState } from '../conversation/state/state.js';
import { codeOf, isMissingFile, messageOf } from '../errors.js';
import { sha256 } from '../hash.js';
import { logseqJournalName, logseqPageName } from '../note/dialects.js';
import { factKey, MAX_FACT_CHARS } from '../note/fact.js';
import { SkippedNote } from '../note/limits.js';
import type { Link } from '../note/link.js';
import { type Note, parseNote } from '../note/parse.js';
import { readNoteBytes } from '../note/read.js';
import { withoutTitle } from '../note/sections.js';
import type { Finding } from '../problem.js';
import { localDay } from '../text/dates.js';
import { foldName, foldText } from '../text/fold.js';
import { type DiskPath, folderOf, isNotePath, stemOf } from '../vault/paths.js';
import type { Candidate } from './changes.js';
import { FOLDER_NOTES, linkKey, NAME_RANK, pathKey } from './link-keys.js';
import { type Passage, splitPassages } from './passages.js';

/** Everything that the index stores about a note, ready to write. */
export interface NoteRecord extends Pick<Note, 'title' | 'type' | 'id' | 'room' | 'tags' | 'published' | 'summary'> {
  day: string;
  changed: string;
  names: [name: string, rank: number][];
  links: [key: string, kind: Link['kind'], target: string, line: number][];
  passages: (Passage & { /** Absent when folding changes nothing. */ folded?: string })[];
  /** Folded text for the two columns that weigh more than the body. */
  labels: { title: string; outline: string };
  /** As JSON. */
  properties: string | null;
  fact: { key: string; text: string } | null;
  session: { profile: Profile; state: SessionState | null; hash: string | null } | null;
}

export type FileRecord =
  | { state: 'gone' | 'same'; candidate: Candidate }
  | { state: 'read'; candidate: Candidate; hash: string | null; note: NoteRecord | null; findings: Finding[] };

export interface RecordBatch {
  root: DiskPath;
  candidates: Candidate[];
}

export function readRecords({ root, candidates }: RecordBatch): FileRecord[] {
  return candidates.map((candidate) => readRecord(root, candidate));
}

function readRecord(root: DiskPath, candidate: Candidate): FileRecord {
  if (!isNotePath(candidate.path)) return { state: 'read', candidate, hash: null, note: null, findings: [] };
  let hash = `unread ${candidate.size} ${candidate.modifiedMs}`;
  try {
    const bytes = readNoteBytes(root, candidate.path);
    hash = sha256(bytes);
    if (hash === candidate.known?.hash) return { state: 'same', candidate };
    const note = parseNote(candidate.path, bytes);
    return {
      state: 'read',
      candidate,
      hash,
      note: toRecord(note, candidate.modifiedMs, root),
      findings: note.findings,
    };
  } catch (error) {
    if (isMissingFile(error)) return { state: 'gone', candidate };
    if (hash === candidate.known?.hash) return { state: 'same', candidate };
    const reason = `the file cannot be read (${codeOf(error) ?? messageOf(error)})`;
    const { finding } = error instanceof SkippedNote ? error : new SkippedNote('unreadable', reason);
    return { state: 'read', candidate, hash, note: null, findings: [finding] };
  }
}

/** With `root`, a conversation's bulky parts are read where they matter. */
export function toRecord(note: Note, modifiedMs: number, root?: DiskPath): NoteRecord {
  const title = note.transcript ? indexedTitle(note.title, note.transcript) : note.title;
  const { path, type, id, room, tags, published, transcript } = note;
  const profile = transcript || type === 'conversation' ? profileOf(note.properties, transcript?.messages ?? []) : null;
  const saved = new Date(modifiedMs);
  const stem = stemOf(path);
  const ownName = FOLDER_NOTES.includes(foldName(stem)) || foldName(stem) === foldName(title) ? [] : [stem];
  return {
    title,
    type,
    id,
    room,
    tags,
    published,
    summary: profile?.summary || note.summary,
    properties: propertiesJson(note),
    fact: foldName(type) === 'fact' ? factOf(note) : null,
    session: profile && { profile, state: stateOfNote(note, root), hash: transcript?.revision.hash ?? null },
    day: note.day ?? localDay(saved),
    // Sorts by the day that the note claims, then by the time of saving.
    changed: `${note.updated ?? localDay(saved)} ${saved.toISOString()}`,
    names: namesOf(note),
    links: note.links.map((link) => [linkKey(path, link), link.kind, link.target, link.line]),
    passages: splitPassages(note).map((passage) => {
      const folded = foldText(passage.text);
      return folded === passage.text ? passage : { ...passage, folded };
    }),
    labels: {
      title: foldText([title, ...note.aliases, ...ownName].join('\n')),
      outline: foldText([...note.headings.map((heading) => heading.text), ...tags, folderOf(path)].join('\n')),
    },
  };
}

function propertiesJson({ properties }: Note): string | null {
  const entries = Object.entries(properties).map(([key, value]) => [key.toLowerCase(), value]);
  return entries.length > 0 ? JSON.stringify(Object.fromEntries(entries)) : null;
}

function factOf({ body, title }: Note): NoteRecord['fact'] {
  const text = withoutTitle(body) || title;
  return { key: factKey(text), text: text.slice(0, MAX_FACT_CHARS).toWellFormed() };
}

function namesOf(note: Note): NoteRecord['names'] {
  const stem = stemOf(note.path);
  const aliases = [...note.aliases, logseqPageName(note.path, stem), logseqJournalName(stem) ?? stem];
  const names: NoteRecord['names'] = aliases.map((alias) => [pathKey(alias), NAME_RANK.alias]);
  return [...names, [pathKey(note.title), NAME_RANK.title]];
}
