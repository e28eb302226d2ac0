import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { composeNote } from '../../core/note/compose.js';
import { plainText } from '../../core/note/plain-text.js';
import { TYPE_FOLDERS, typeFromPath } from '../../core/note/types.js';
import { defineOperation } from '../../core/operation.js';
import { IgnoreRules } from '../../core/vault/ignore-rules.js';
import { safeFileName } from '../../core/vault/names.js';
import { childOf, toDisk, writablePath } from '../../core/vault/paths.js';
import { createAtomically } from '../../core/vault/write.js';

export interface CreatedNote {
  path: string;
  title: string;
  type: string;
}

export const createNote = defineOperation(
  z.strictObject({
    title: z.string().trim().min(1, 'must not be empty').regex(/^.*$/, 'must be one line'),
    type: z.string().min(1).default('note'),
    tags: z.array(z.string().min(1)).default([]),
    room: z.string().min(1).optional(),
    in: z.string().optional().describe('The folder; by default the one for the type'),
    body: z.string().default(''),
  }),
  async (vault, { title, type, tags, room, in: folder = TYPE_FOLDERS.get(type) ?? '', body }): Promise<CreatedNote> => {
    const name = safeFileName(title);
    const path = writablePath(vault.root, childOf(folder, type === 'room' ? `${name}/ROOM.md` : `${name}.md`));
    if (new IgnoreRules(vault.root, vault.settings().ignore).ignores(path, false)) {
      throw new CairnError(
        'usage',
        `${path} is ignored by this vault, so Cairn would never see it. Choose another --in.`,
      );
    }
    const text = composeNote(
      {
        // The heading is the title, unless Markdown would read it differently.
        title: plainText(title) === title && !title.endsWith('#') ? undefined : title,
        type: typeFromPath(path) === type ? undefined : type,
        room,
        tags: tags.length > 0 ? tags.map((tag) => tag.replace(/^#/, '')) : undefined,
      },
      `# ${title.replace(/[<[]|(?<=^|\s)#/g, '\\$&')}\n${body === '' ? '' : `\n${body}`}`,
    );

    // A name that differs only by case would collide on macOS and Windows.
    const twin = await vault.index.read((db) => new LinkGraph(db).atPath(path), { refresh: true });
    const taken = twin?.toLowerCase() === path.toLowerCase() ? twin : null;
    if (taken || !createAtomically(toDisk(vault.root, path), text)) {
      throw new CairnError('exists', `${taken ?? path} already exists. Edit it, or choose another title.`);
    }
    await vault.index.refresh({ paths: [path] });
    return { path, title, type };
  },
);
