import * as z from 'zod';
import { inertText, messageLink, quote } from '../../../core/conversation/markup.js';
import { CairnError } from '../../../core/errors.js';
import { findConversation } from '../../../core/index/catalog.js';
import { composeNote } from '../../../core/note/compose.js';
import { asTags } from '../../../core/note/fields.js';
import { wikilink } from '../../../core/note/link.js';
import type { Note } from '../../../core/note/parse.js';
import { readNote } from '../../../core/note/read.js';
import { asSubsection } from '../../../core/note/sections.js';
import { defineOperation } from '../../../core/operation.js';
import { today } from '../../../core/text/dates.js';
import { safeFileName } from '../../../core/vault/names.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import { writing } from '../../notes/index.js';
import { requireRoom } from '../../reports/index.js';

export interface CreatedLocus {
  path: string;
  title: string;
  room: string | null;
  /** The conversation's path. */
  source: string | null;
}

export const createLocus = defineOperation(
  z
    .strictObject({
      title: z.string().trim().min(1).regex(/^.*$/, 'must be one line').optional(),
      from: z.string().min(1).optional().describe('The conversation'),
      message: z.int().min(1).optional().describe('The message to quote, counted from 1; by default the last answer'),
      body: z.string().optional().describe('The insight, in place of a quotation'),
      room: z.string().min(1).optional(),
      tags: z.array(z.string().min(1)).default([]),
    })
    .refine(({ title, from }) => title ?? from, 'needs a title, or a conversation to take it from'),
  (vault, input): Promise<CreatedLocus> =>
    writing(vault, async (writer) => {
      const [chat, room] = await vault.index.read(
        (db) => {
          const note = input.from === undefined ? null : readNote(vault.root, findConversation(db, input.from));
          return [note, input.room ? requireRoom(db, input.room).name : (note?.room ?? null)] as const;
        },
        { refresh: true },
      );
      const quoted = chat && quotation(chat, input.message);
      const title = input.title ?? chat?.title ?? '';
      const tags = asTags([...(chat?.tags ?? []), ...input.tags]);
      const source = chat && (input.body && !input.message ? wikilink(chat.path) : quoted?.link);
      const text = composeNote(
        {
          created: today(),
          room: room ?? undefined,
          tags: tags.length > 0 ? tags : undefined,
          source: source ?? undefined,
        },
        `# ${inertText(title)}\n\n${input.body ?? quoted?.text ?? ''}`.trimEnd(),
      );
      const path = `loci/${safeFileName(title)}.md` as VaultPath;
      await writer.save(path, (existing) => {
        if (existing) throw new CairnError('exists', `${path} already exists. Edit it, or choose another title.`);
        return text;
      });
      return { path, title, room, source: chat?.path ?? null };
    }),
);

function quotation({ path, transcript }: Note, wanted: number | undefined): { text: string; link: string } {
  if (!transcript)
    throw new CairnError('usage', `${path} is not an imported conversation. \`cairn sessions\` lists those.`);
  const { messages } = transcript;
  const at = wanted ? wanted - 1 : messages.findLastIndex(({ role, text }) => role === 'assistant' && text !== '');
  const message = messages[at < 0 ? messages.length - 1 : at];
  if (!message) throw new CairnError('usage', `${path} has only ${messages.length} messages.`);
  return { text: quote(asSubsection(message.text)), link: messageLink(path, messages.indexOf(message)) };
}
