// Keeps the log of work in each project's note.

import { inertText, messageLink } from '../../../core/conversation/markup.js';
import { sha256 } from '../../../core/hash.js';
import type { Entry } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { withListItem } from '../../../core/note/sections.js';
import { isRepositoryId } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import { safeFileName } from '../../../core/vault/names.js';
import { isArchived, type VaultPath } from '../../../core/vault/paths.js';
import type { Writer } from '../../notes/index.js';
import { idsOfNote } from '../projects/scope.js';
import type { Chat } from './chat.js';
import type { Change } from './findings.js';
import { type Day, describeChanges } from './journal.js';
import { NamedNotes } from './named-notes.js';

export class ProjectLog {
  private readonly notes: NamedNotes;
  private readonly projectNotes: Pick<Entry, 'path' | 'properties'>[];

  constructor(db: Database) {
    this.notes = new NamedNotes(db, 'project', 'projects');
    this.projectNotes = [...this.notes.entries];
  }

  /** One line for each day on which a conversation changed the project's files. */
  async add(writer: Writer, chat: Chat, { day, first, changed }: Day, title: string): Promise<Change | null> {
    if (!chat.project || changed.length === 0) return null;
    const path = this.projectNoteFor(chat.project, chat.projectId ?? chat.project);
    const mark = `<!-- cairn:work ${chat.id} ${day} -->`;
    const item = `${day}: ${messageLink(chat.note.path, first, title)}. ${describeChanges(changed)} ${mark}`;
    const hasChanged =
      !isArchived(path) &&
      (await writer.save(path, (existing) => {
        const text = existing?.text ?? newProjectNote(chat);
        if (!text.includes(mark)) return withListItem(text, 'Log', item);
        const lines = text.split('\n');
        const list = /Changed `.*`(?: and [\d,]+ more files?)?\.(?= <!--)/;
        return lines
          .map((line) => (line.includes(mark) ? line.replace(list, () => describeChanges(changed)) : line))
          .join('\n');
      }));
    return hasChanged ? { path, kind: 'project' } : null;
  }

  /** A namesake of a project that has a note gets one of its own. */
  private projectNoteFor(name: string, id: string): VaultPath {
    const own = this.projectNotes.findLast((note) => idsOfNote(note).includes(foldName(id)));
    if (own) return own.path;
    const named = this.notes.pathFor(name);
    const isTaken = this.projectNotes.some((note) => note.path === named && idsOfNote(note).length > 0);
    const path =
      isTaken && isRepositoryId(id)
        ? (`projects/${safeFileName(`${name} ${sha256(id).slice(0, 4)}`)}.md` as VaultPath)
        : named;
    if (!this.projectNotes.some((note) => note.path === path))
      this.projectNotes.push({ path, properties: isRepositoryId(id) ? { project_id: id } : {} });
    return path;
  }
}

function newProjectNote({ project, projectId }: Chat): string {
  const heading = `# ${inertText(project ?? '')}`;
  return projectId && isRepositoryId(projectId) ? composeNote({ project_id: projectId }, heading) : `${heading}\n`;
}
