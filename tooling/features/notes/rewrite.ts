// Writing and patching on behalf of an agent. A person has an editor.

import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { withBody, withProperties } from '../../core/note/edit.js';
import { isPersonsWord } from '../../core/note/fact.js';
import { type Note, parseNote } from '../../core/note/parse.js';
import { withBlock } from '../../core/note/sections.js';
import { roomFromPath, STANDING_FILES, typeFromPath } from '../../core/note/types.js';
import { defineOperation } from '../../core/operation.js';
import { foldName } from '../../core/text/fold.js';
import { safeFileName } from '../../core/vault/names.js';
import { isNotePath, type VaultPath, writablePath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { locateNote, requireInRoom, sectionLines, versionOf } from './parts.js';
import { type Existing, Writer, writing } from './writer.js';

export interface Rewritten {
  path: string;
  version: string;
  status: 'created' | 'changed' | 'unchanged';
  /** Where the text that it replaced is kept, when git does not have it. */
  archived?: string;
}

/** These can make a device act, or are a record of what was said. Each has commands of its own. */
const GUARDED_TYPES = /^(?:job|approval|skill|agent|conversation)$/i;
const GUARDED_FOLDERS = /^(?:jobs|approvals|skills|agents|plugins|archive)[. ]*\//i;

const text = z
  .string()
  .max(1_000_000)
  .regex(/^[^\0]*$/, 'must be text')
  .transform((value) => value.replace(/\r\n?/g, '\n'));
const sharedFields = {
  version: z.string().optional().describe('From read. The write is refused if the note has changed since.'),
  room: z.string().optional().describe('Refuse a note outside this room, and put a new one in it'),
};

function refuseGuarded(path: VaultPath, type = typeFromPath(path)): void {
  if (GUARDED_FOLDERS.test(path) || GUARDED_TYPES.test(type))
    throw new CairnError(
      'blocked',
      `${path} cannot be written this way: jobs, approvals, skills, agents, conversations and the archive are closed to it. Write an ordinary note, or ask the person.`,
    );
}

/** Sessions outside a room are given these, whatever room they name. */
function refuseBeyondRoom({ path, type }: Note, room: string): void {
  const isOwnFolder = foldName(roomFromPath(path) ?? room) === foldName(room);
  const isShared =
    STANDING_FILES.some((name) => foldName(name) === foldName(path)) ||
    [type, typeFromPath(path)].some((kind) => /^(?:daily|project|query)$/i.test(kind));
  if (isShared || !isOwnFolder || (/^room$/i.test(type) && roomFromPath(path) === null))
    throw new CairnError('blocked', `${path} would reach beyond the room ${room}. Write an ordinary note.`);
}

/** Saves what `change` makes of a note, if both versions are open to the caller. */
async function saveChecked(
  writer: Writer,
  path: VaultPath,
  { version, room }: { version?: string; room?: string },
  change: (existing: Existing | null) => string,
): Promise<Rewritten> {
  refuseGuarded(path);
  let existed = false;
  const hasChanged = await writer.save(path, (existing) => {
    existed = existing !== null;
    if (existing) requireInRoom(existing.note, room);
    if (version !== undefined && (!existing || versionOf(existing.bytes) !== version))
      throw new CairnError(
        'changed',
        `${path} has ${existing ? 'changed' : 'gone'} since it was read. Read it again, and make your change to what is there now.`,
      );
    const wanted = change(existing);
    const after = parseNote(path, Buffer.from(wanted));
    // Text that was written this way is not the person's word, whatever it says of itself.
    const claimsPerson = wanted !== existing?.text && isPersonsWord(after.properties);
    const changed = claimsPerson ? withProperties(wanted, after, { said_by: undefined }) : wanted;
    for (const note of [existing?.note ?? after, after]) refuseGuarded(path, note.type);
    requireInRoom(after, room);
    if (room !== undefined && existing?.note.type !== after.type) refuseBeyondRoom(after, room);
    return changed;
  });
  const status = hasChanged ? (existed ? 'changed' : 'created') : 'unchanged';
  return { path, version: versionOf(writer.read(path)?.bytes ?? Buffer.alloc(0)), status };
}

export const writeNote = defineOperation(
  z.strictObject({
    path: z.string().min(1).max(500).describe('Relative to the vault, such as knowledge/Deploying.md'),
    body: text.describe('The whole Markdown text. Frontmatter that the note has is kept.'),
    properties: z.record(z.string(), z.unknown()).default({}).describe('Frontmatter keys to set; null removes one'),
    ...sharedFields,
  }),
  (vault, { path: wanted, body, properties, ...limits }): Promise<Rewritten> =>
    writing(vault, async (writer) => {
      const path = await writableNotePath(vault, wanted);
      const changes = Object.entries(properties).map(([key, value]) => [key, value ?? undefined]);
      const rewrite = (existing: Existing | null): string => {
        if (existing && limits.version === undefined)
          throw new CairnError(
            'exists',
            `${path} exists. Read it and pass its version to replace it, or patch it, or choose another path.`,
          );
        const whole = withBody(existing?.text ?? '', body.replace(/(?<=[^\n])$/, '\n'));
        const room = !existing && limits.room ? [['room', limits.room]] : [];
        const all = Object.fromEntries([...room, ...changes]);
        return Object.keys(all).length > 0 ? withProperties(whole, parseNote(path, Buffer.from(whole)), all) : whole;
      };
      // A trial comes first, so that the old text is safe before it is replaced, and is not kept for a write that is refused.
      const trial = await saveChecked(new Writer(vault, true), path, limits, rewrite);
      const archived = trial.status === 'changed' ? await writer.keepUnlessCommitted(path) : undefined;
      return { ...(await saveChecked(writer, path, limits, rewrite)), ...(archived && { archived }) };
    }),
);

export async function writableNotePath(vault: Vault, wanted: string): Promise<VaultPath> {
  const named = isNotePath(wanted) || /\.[a-z\d]{1,5}$/i.test(wanted) ? wanted : `${wanted}.md`;
  const path = writablePath(vault.root, named);
  if (!isNotePath(path))
    throw new CairnError(
      'blocked',
      `${wanted} is not a note. Only Markdown notes can be written; end the path in .md.`,
    );
  refuseGuarded(path);
  if (path.split('/').slice(0, -1).some(isNotePath))
    throw new CairnError('usage', `A folder in ${wanted} has the name of a note. Choose another path.`);
  // A name that differs only by case would collide on macOS and Windows.
  const twin = await vault.index.read((db) => new LinkGraph(db).atPath(path), { refresh: true });
  if (twin && foldName(twin) === foldName(path)) return twin;
  if (path.split('/').every((name) => safeFileName(name) === name.normalize())) return path;
  throw new CairnError(
    'usage',
    `Not every device could store or link to ${wanted}. Try ${path.split('/').map(safeFileName).join('/')}.`,
  );
}

export const patchNote = defineOperation(
  z.strictObject({
    path: z.string().min(1),
    oldText: text.optional().describe('Text that the note has exactly once. Leave out to add newText at the end.'),
    newText: text.describe('What takes its place'),
    section: z.string().min(1).optional().describe('Work only in the part under this heading'),
    ...sharedFields,
  }),
  (vault, { path: reference, oldText, newText, section, ...limits }): Promise<Rewritten> =>
    writing(vault, async (writer) => {
      const path = await locateNote(vault, reference, limits.room);
      return saveChecked(writer, path, limits, (existing) => {
        if (!existing) throw new CairnError('not-found', `${path} no longer exists.`);
        const [head, part, tail] = splitAround(existing.text, existing.note, section);
        return head + (oldText ? replaceOnce(part, oldText, newText, path) : appended(part, newText)) + tail;
      });
    }),
);

function splitAround(whole: string, note: Note, section: string | undefined): [string, string, string] {
  if (section === undefined) return ['', whole, ''];
  const [from, to] = sectionLines(note, section);
  const lines = whole.split(/(?<=\n)/);
  return [lines.slice(0, from - 1).join(''), lines.slice(from - 1, to).join(''), lines.slice(to).join('')];
}

export function replaceOnce(whole: string, oldText: string, newText: string, path: string): string {
  const parts = whole.split(oldText);
  if (parts.length === 2) return parts.join(newText);
  if (parts.length === 1)
    throw new CairnError('not-found', `${path} does not have that text. Read it, and copy the text exactly.`);
  throw new CairnError(
    'ambiguous',
    `${path} has that text ${parts.length - 1} times. Include more of what stands around it.`,
  );
}

/** An item joins the list before it, and a row the table. Empty lines at the end stay there. */
function appended(part: string, added: string): string {
  const lineEnd = part.indexOf('\n', part.trimEnd().length);
  const content = lineEnd < 0 ? part : part.slice(0, lineEnd);
  const last = content.slice(content.lastIndexOf('\n') + 1);
  const continues = [/^\s*(?:[-*+]|\d+\.) /, /^\s*\|/].some((start) => start.test(added) && start.test(last));
  return (
    (continues ? `${content}\n${added.trimEnd()}` : withBlock(content, added.trimEnd())) +
    (part.slice(content.length) || '\n')
  );
}
