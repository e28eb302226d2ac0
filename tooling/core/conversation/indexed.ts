// What the indexer derives from a conversation's note, beside its profile.
import type { Note } from '../note/parse.js';
import { childOf, type DiskPath, folderOf, stemOf, toDisk } from '../vault/paths.js';
import type { Transcript } from './read.js';
import { requestKind } from './requests.js';
import { withWholeTextFrom } from './side-files.js';
import { publicMessages, type SessionState, stateOf } from './state/state.js';
import { tellingTitle } from './summary.js';

export function stateOfNote({ path, properties, transcript }: Note, root: DiskPath | undefined): SessionState | null {
  if (!transcript) return null;
  const folder = root && toDisk(root, childOf(folderOf(path), transcript.revision.folder || stemOf(path)));
  return stateOf(properties, publicMessages(transcript), (message) =>
    folder ? withWholeTextFrom(folder, message) : message,
  );
}

/** An older Cairn named some sessions `/init`. Their notes stay as they are, and the index has a better title. */
export function indexedTitle(title: string, transcript: Transcript): string {
  const isWeak = title === transcript.revision.title && requestKind(title) === 'command';
  return isWeak ? tellingTitle(title, publicMessages(transcript)) : title;
}
