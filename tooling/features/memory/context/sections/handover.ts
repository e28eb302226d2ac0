import type { Database } from '../../../../core/index/database.js';
import { handoverAbout, handoverLines, projectHandover } from '../../handover/index.js';
import type { Request, Section } from '../section.js';

/** Where the project's last session stopped. It `leads` when work is left. */
export function handoverSection(db: Database, { vault, scope, session, room, onlyRoom }: Request): Section {
  const handover = projectHandover(db, vault.root, scope, { session, room: (onlyRoom && room) || undefined });
  return {
    name: 'handover',
    title: handover?.own ? 'Where this session stands' : 'Where the last session stopped',
    noun: 'handover',
    why: handover?.own ? "it is this session's own work" : 'it is the last session with work in this project',
    weight: 4,
    leads: handover?.unfinished || handover?.own,
    pieces: handover
      ? [{ source: handover.path, about: handoverAbout(handover), text: handoverLines(handover).join('\n') }]
      : [],
  };
}
