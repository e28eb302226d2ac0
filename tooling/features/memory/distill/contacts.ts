// Keeps what was said about a person in that person's note.

import { inertText } from '../../../core/conversation/markup.js';
import { liveOfType, selectEntries } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { composeNote } from '../../../core/note/compose.js';
import { withProperties } from '../../../core/note/edit.js';
import { asNames, field, withTexts } from '../../../core/note/fields.js';
import { withListItem } from '../../../core/note/sections.js';
import { escapePattern } from '../../../core/text/lines.js';
import { isArchived } from '../../../core/vault/paths.js';
import type { Writer } from '../../notes/index.js';
import type { Finding } from './findings.js';
import { NamedNotes } from './named-notes.js';

export class Contacts {
  /** Matches the name of any person who has a note. */
  readonly names: RegExp | null;
  private readonly notes: NamedNotes;

  constructor(db: Database) {
    this.notes = new NamedNotes(db, 'contact', 'contacts');
    this.names = namePattern(
      selectEntries(db, liveOfType('contact')).flatMap(({ title, properties }) => [
        title,
        ...asNames(properties.aliases),
      ]),
    );
  }

  async mention(
    writer: Writer,
    { name, email, text }: Finding & { kind: 'contact' },
    line: string,
    link: string,
  ): Promise<string | null> {
    const path = this.notes.find(email ?? '') ?? this.notes.pathFor(name);
    const hasChanged =
      !isArchived(path) &&
      (await writer.save(path, (existing) => {
        if (!existing)
          return withListItem(composeNote({ email }, `# ${inertText(name)}`), 'Mentions', `${line} (${link})`);
        const known = field(existing.note.properties, 'email');
        const updated = email
          ? withProperties(existing.text, existing.note, { email: withTexts(known, [email]) })
          : existing.text;
        return updated.includes(inertText(text)) ? updated : withListItem(updated, 'Mentions', `${line} (${link})`);
      }));
    return hasChanged ? path : null;
  }
}

function namePattern(names: readonly string[]): RegExp | null {
  // One word, such as Will or May, is too often not the person.
  const full = names.filter((name) => /\S \S/.test(name)).sort((a, b) => b.length - a.length);
  return full.length > 0
    ? new RegExp(`(?<![\\p{L}\\p{N}])(?:${full.map(escapePattern).join('|')})(?![\\p{L}\\p{N}])`, 'gu')
    : null;
}
