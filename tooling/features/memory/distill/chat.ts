import { conversationKey } from '../../../core/conversation/model.js';
import { type Profile, profileOf } from '../../../core/conversation/profile.js';
import type { PlacedMessage } from '../../../core/conversation/read.js';
import { sha256 } from '../../../core/hash.js';
import type { Note } from '../../../core/note/parse.js';
import { projectName } from '../../../core/project.js';
import { localTime } from '../../../core/text/dates.js';

/** A conversation, as the librarian needs it. */
export interface Chat {
  note: Note;
  profile: Profile;
  messages: PlacedMessage[];
  /** Short, and the same on every device. */
  id: string;
  project: string | null;
  /** The day and the time of a message on this device, or else those of the nearest message before it. */
  timeOf(message: number): { day: string; time: string };
}

export function chatOf(note: Note): Chat | null {
  const messages = note.transcript?.messages ?? [];
  const profile = profileOf(note.properties, messages);
  if (!profile) return null;
  let latest = profile.started;
  const times = messages.map(({ time }) => {
    latest = time ?? latest;
    return latest;
  });
  return {
    note,
    profile,
    messages,
    id: sha256(conversationKey(profile)).slice(0, 8),
    project: profile.project && projectName(profile.project),
    timeOf(message) {
      const known = times[message];
      const [day = '', time = ''] = known ? localTime(known).split(' ') : [];
      return { day, time };
    },
  };
}
