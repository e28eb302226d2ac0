import { asClientName } from '../../../core/client-folders.js';
import { conversationKey } from '../../../core/conversation/model.js';
import { type Profile, profileOf } from '../../../core/conversation/profile.js';
import type { PlacedMessage } from '../../../core/conversation/read.js';
import { sha256 } from '../../../core/hash.js';
import type { Note } from '../../../core/note/parse.js';
import { isRepositoryId, projectName, recordedProject } from '../../../core/project.js';
import { localTime } from '../../../core/text/dates.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { nameInRemote } from '../projects/known.js';

/** A conversation, as the librarian needs it. */
export interface Chat {
  note: Note;
  profile: Profile;
  messages: PlacedMessage[];
  /** Short, and the same on every device. */
  id: string;
  /** Its project's name, and its id, which is that name where no repository is known. */
  project: string | null;
  projectId: string | null;
  /** An agent that passes a conversation in itself could put any words in the person's mouth. */
  isWitnessed: boolean;
  /** A coding agent held it in some project, and its transcript does not say which. */
  isUnplaced: boolean;
  /** The day and the time of a message on this device, or else those of the nearest message before it. */
  timeOf(message: number): { day: string; time: string };
}

export function chatOf(note: Note, root: DiskPath): Chat | null {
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
    ...projectOf(profile, root),
    isUnplaced: profile.project === null && asClientName(profile.provider) !== undefined,
    isWitnessed: profile.provider !== 'mcp',
    timeOf(message) {
      const known = times[message];
      const [day = '', time = ''] = known ? localTime(known).split(' ') : [];
      return { day, time };
    },
  };
}

function projectOf({ project: folder, projectId }: Profile, root: DiskPath): Pick<Chat, 'project' | 'projectId'> {
  const now = folder ? recordedProject(folder, root) : null;
  if (now && (projectId ? now.ids.includes(projectId) : isRepositoryId(now.id)))
    return { project: now.name, projectId: now.id };
  const name = (folder && projectName(folder)) || nameInRemote(projectId ?? '')[0] || null;
  return { project: name, projectId: name && (projectId ?? name) };
}

/** Where what was said in it holds. */
export const belongingOf = ({ project, projectId }: Chat): { projects: string[]; projectIds: string[] } =>
  project && projectId ? { projects: [project], projectIds: [projectId] } : { projects: [], projectIds: [] };
