import { carryOver, compareVersions, exchangesBeyond } from '../../../../core/conversation/carry-over.js';
import type { Threads } from '../../../../core/conversation/model.js';
import { type TranscriptLayout, writeTranscript } from '../../../../core/conversation/write.js';
import { composeNote } from '../../../../core/note/compose.js';
import { setProperties } from '../../../../core/note/edit.js';
import { field } from '../../../../core/note/fields.js';
import type { Note } from '../../../../core/note/parse.js';
import type { Properties } from '../../../../core/note/properties.js';
import { toIsoTime } from '../../../../core/text/dates.js';
import { type Draft, draftProperties } from './draft.js';

type Layout = Omit<TranscriptLayout, 'revision'> & { folder: string };

export function newNoteText(draft: Draft, threads: Threads, { folder, ...layout }: Layout): string {
  return composeNote(
    draftProperties(draft),
    writeTranscript(threads, { ...layout, revision: { ...draft.revision, folder } }),
  );
}

/** The note with the draft's content, and all that the person added to it. Null when the draft is the older version. */
export function updatedNoteText(
  note: Note,
  draft: Draft,
  threads: Threads,
  { folder, ...layout }: Layout,
  winsTies: boolean,
): string | null {
  const { transcript, properties } = note;
  let revision = { ...draft.revision, folder };
  let changes: Properties = draftProperties(draft);
  let merged = threads;
  if (transcript) {
    const old = transcript.revision;
    if (draft.partial && !old.partial) {
      const more = exchangesBeyond(transcript.messages, threads.messages);
      if (more.length === 0) return null;
      [merged, revision, changes] = [{ ...transcript, messages: [...transcript.messages, ...more] }, old, {}];
    } else if (old.partial && !draft.partial) {
      merged = carryOver(transcript, threads, false);
      merged.messages.push(
        ...exchangesBeyond(threads.messages, transcript.messages).filter(({ kind }) => kind !== 'note'),
      );
    } else {
      const order = compareVersions(
        { ...revision, updated: draft.updated },
        { ...old, updated: toIsoTime(field(properties, 'updated')) },
      );
      if (order < 0 || (order === 0 && !winsTies)) return null;
      merged = carryOver(transcript, threads);
    }
  }
  const isRetitled = field(properties, 'title') !== undefined && note.title !== transcript?.revision.title.normalize();
  // What the source does not know stays as it is in the note.
  const known = Object.entries(changes).filter(
    ([key, value]) => value !== undefined && value !== null && !(key === 'title' && isRetitled),
  );
  const source = setProperties(note.source ?? '', properties, Object.fromEntries(known));
  const before = transcript?.before ?? `${note.body.trimEnd()}\n\n`;
  return `---\n${source}---\n${before}${writeTranscript(merged, { ...layout, revision })}${transcript?.after ?? ''}`;
}
