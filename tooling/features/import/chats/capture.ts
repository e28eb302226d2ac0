import fs from 'node:fs';
import os from 'node:os';
import * as z from 'zod';
import { RELATIONS, ROLES } from '../../../core/conversation/model.js';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { diskPath } from '../../../core/vault/paths.js';
import { runImport } from './import.js';

export interface Captured {
  /** Null when its project is on the exclude list. */
  path: string | null;
  status: 'added' | 'updated' | 'unchanged' | 'excluded';
}

/** Archives a conversation that is handed over, rather than read from a client's files. */
export const captureConversation = defineOperation(
  z.strictObject({
    provider: z.string().toLowerCase().default('other'),
    id: z
      .string()
      .min(1)
      .max(200)
      .optional()
      .describe('Stays the same as the conversation grows; by default made from its start'),
    title: z.string().max(300).optional(),
    project: z.string().max(1000).optional(),
    parent: z.strictObject({ id: z.string(), relation: z.enum(RELATIONS) }).optional(),
    tokens: z.strictObject({ input: z.number().min(0), output: z.number().min(0) }).optional(),
    messages: z
      .array(
        z.strictObject({
          role: z.enum(ROLES),
          text: z.string(),
          time: z.string().optional(),
          tool: z
            .strictObject({ name: z.string(), input: z.unknown().optional(), failed: z.boolean().optional() })
            .optional(),
        }),
      )
      .min(1)
      .max(10_000),
  }),
  async (vault, { id: given, ...conversation }): Promise<Captured> => {
    const { provider, title, messages } = conversation;
    const id = given ?? sha256(JSON.stringify([title, messages.slice(0, 2)])).slice(0, 16);
    const find = (): Promise<{ path: string; started: string | null } | undefined> =>
      vault.index.read(
        (db) =>
          db.first(
            'SELECT path, started FROM sessions JOIN notes USING (file) WHERE provider = ? AND sessions.id = ?',
            provider,
            id,
          ),
        { refresh: false },
      );
    await vault.index.refresh();
    const created = messages.some(({ time }) => time)
      ? undefined
      : ((await find())?.started ?? new Date().toISOString());
    const folder = fs.mkdtempSync(diskPath(os.tmpdir(), 'cairn-capture-'));
    try {
      fs.writeFileSync(diskPath(folder, 'capture.json'), JSON.stringify({ ...conversation, id, created }));
      const { notes, skipped, excluded, empty } = await runImport(vault, [diskPath(folder, 'capture.json')], false, id);
      if (skipped[0] || empty > 0)
        throw new CairnError('usage', `capture: ${skipped[0]?.reason ?? 'nothing was said in it'}`);
      return excluded > 0
        ? { path: null, status: 'excluded' }
        : { path: (await find())?.path ?? null, status: notes[0]?.status ?? 'unchanged' };
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  },
);
