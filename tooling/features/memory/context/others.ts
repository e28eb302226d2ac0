// What belongs to other projects. None of it enters a context, unless the prompt names that project.

import type { Condition } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { percentDecode } from '../../../core/note/link.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { splitSections } from '../../../core/note/sections.js';
import { foldName, tokenize } from '../../../core/text/fold.js';
import { type DiskPath, type VaultPath, withoutNoteExtension } from '../../../core/vault/paths.js';
import type { Excerpt } from '../../search/index.js';
import { projectKeysOf } from '../projects/belonging.js';
import { nameInRemote } from '../projects/known.js';
import { idsOfNote, namesOfNote, type ProjectScope } from '../projects/scope.js';

/** Many projects have a part of such a name, so the word alone does not name another project. */
const PARTS =
  /^(?:api|apps?|backend|frontend|client|server|web|website|site|docs?|core|src|lib|tests?|scripts?|tools?|utils?|code|projects?|work|main|demo|data|config|cli|ui|infra|notes)$/;

export class Others {
  private readonly prompt: string;
  private hiddenSessions: Set<string> | undefined;

  /** With `isOff`, nothing is another project's: the person has asked from a folder that is none. */
  constructor(
    private readonly db: Database,
    private readonly root: DiskPath,
    private readonly scope: ProjectScope,
    prompt: string,
    readonly isOff = false,
  ) {
    this.prompt = ` ${tokenize(prompt.slice(0, 2000)).join(' ')} `;
  }

  private readonly isNamed = (name: string): boolean => {
    const words = tokenize(name).join(' ');
    // A namesake's name, said here, means this project.
    if (words === '' || this.scope.project?.names.some((own) => foldName(own) === foldName(name))) return false;
    const forms = PARTS.test(words)
      ? ['project', 'repo', 'repository'].flatMap((noun) => [`${words} ${noun}`, `${noun} ${words}`])
      : [words];
    return forms.some((form) => this.prompt.includes(` ${form} `));
  };

  /** Whether a fact or a decision holds only for other projects. */
  hides({ projects, projectKeys }: { projects: readonly string[]; projectKeys: readonly string[] }): boolean {
    if (this.isOff || projectKeys.length === 0 || this.scope.has(projectKeys)) return false;
    return ![...projects, ...projectKeys.flatMap(nameInRemote)].some(this.isNamed);
  }

  /** A condition on `notes` that leaves out their sessions, their decisions and the logs of their work. */
  notesWithout(): Condition {
    if (this.isOff) return { sql: '1', values: [] };
    const sessions = this.scope.otherSessions(this.isNamed);
    const scoped = this.db.all<{ file: number; json: string }>(
      `SELECT file, json FROM notes JOIN properties USING (file) WHERE type_key IN ('decision', 'locus') AND instr(json, '"project"')`,
    );
    const decisions = scoped.filter(({ json }) => {
      const properties = JSON.parse(json);
      return this.hides({ projects: [properties.project].flat().map(String), projectKeys: projectKeysOf(properties) });
    });
    const hasSessions = new Set(
      this.db.column<number>(
        `SELECT DISTINCT links.file FROM notes JOIN links USING (file) WHERE type_key = 'project' AND target LIKE 'conversations/%'`,
      ),
    );
    const logs = this.scope.notes.filter((note) => {
      const [ids, names] = [idsOfNote(note), namesOfNote(note)];
      return hasSessions.has(note.file) && this.hides({ projects: names, projectKeys: ids.length > 0 ? ids : names });
    });
    return {
      sql: `notes.file NOT IN (SELECT file FROM sessions WHERE ${sessions.sql}) AND notes.file NOT IN (SELECT value FROM json_each(?))`,
      values: [...sessions.values, JSON.stringify([...decisions, ...logs].map(({ file }) => file))],
    };
  }

  /** Whether an entry of a daily note tells of another project's session, or was written by an agent there. */
  hidesEntry(entry: string): boolean {
    if (this.isOff) return false;
    const [, id] = /^<!-- cairn:project (\S+) -->/m.exec(entry) ?? [];
    if (id) return this.hides({ projects: [], projectKeys: [foldName(percentDecode(id))] });
    const [, link] = entry.includes('<!-- cairn:distilled ') ? (/\[\[([^\]#|]+)#message-/.exec(entry) ?? []) : [];
    if (link === undefined) return false;
    if (!this.hiddenSessions) {
      const { sql, values } = this.scope.otherSessions(this.isNamed);
      const paths = this.db.column<VaultPath>(
        `SELECT path FROM sessions JOIN notes USING (file) WHERE ${sql}`,
        ...values,
      );
      this.hiddenSessions = new Set(paths.map((path) => withoutNoteExtension(path).replace(/^archive\//, '')));
    }
    return this.hiddenSessions.has(link.replace(/^archive\//, ''));
  }

  /** An excerpt of a daily note without their entries. Null when nothing is left. */
  trim(excerpt: Excerpt): Excerpt | null {
    if (this.isOff || foldName(excerpt.type) !== 'daily') return excerpt;
    const entries = splitSections(readNoteIfPresent(this.root, excerpt.path as VaultPath)?.body ?? '');
    const kept = entries.filter((entry) => !this.hidesEntry(entry));
    return kept.length === entries.length ? excerpt : onlyLinesOf(excerpt, kept.join('\n'));
  }
}

/** The excerpt's lines that `source` has. Null when no word is left. */
export function onlyLinesOf(excerpt: Excerpt, source: string): Excerpt | null {
  const lines = excerpt.text.split('\n').filter((line) => source.includes(line.replace(/^…|…$/g, '').trim()));
  const text = lines.join('\n').trim();
  return /\p{L}/u.test(text) ? { ...excerpt, text } : null;
}
