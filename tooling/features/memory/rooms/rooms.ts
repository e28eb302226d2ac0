import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import { findNote } from '../../../core/index/catalog.js';
import { withProperties } from '../../../core/note/edit.js';
import { defineOperation } from '../../../core/operation.js';
import { safeFileName } from '../../../core/vault/names.js';
import { createNote, writing } from '../../notes/index.js';
import {
  describeRoom,
  type Room,
  type RoomSummary,
  readWithProducts,
  requireRoom,
  selectRooms,
} from '../../reports/index.js';

export interface Assignment {
  path: string;
  room: string | null;
  changed: boolean;
}

export const createRoom = defineOperation(
  z.strictObject({
    name: z
      .string()
      .trim()
      .refine((name) => safeFileName(name) === name.normalize(), 'must be usable as the name of a folder'),
    instructions: z.string().default('').describe('What an agent should know and do in this room'),
  }),
  async (vault, { name, instructions }): Promise<{ name: string; path: string }> => {
    const [room] = await vault.index.read((db) => selectRooms(db, name), { refresh: true });
    if (room?.path) throw new CairnError('exists', `The room ${room.name} exists already: ${room.path}`);
    return { name, path: (await createNote(vault, { title: name, type: 'room', body: instructions })).path };
  },
);

export const listRooms = defineOperation(
  z.strictObject({ refresh: refreshField }),
  async (vault, { refresh }): Promise<{ rooms: RoomSummary[] }> => ({
    rooms: await vault.index.read((db) => selectRooms(db), { refresh }),
  }),
);

export const showRoom = defineOperation(
  z.strictObject({ name: z.string().min(1), refresh: refreshField }),
  (vault, { name, refresh }): Promise<Room> =>
    readWithProducts(vault, refresh, (db) => describeRoom(db, vault.root, requireRoom(db, name))),
);

export const assignRoom = defineOperation(
  z.strictObject({
    note: z.string().min(1),
    room: z.string().min(1).nullable().describe('Null takes the note out of its room'),
  }),
  (vault, { note, room: given }): Promise<Assignment> =>
    writing(vault, async (writer) => {
      const [path, room] = await vault.index.read(
        (db) => [findNote(db, note), given && requireRoom(db, given).name] as const,
        { refresh: true },
      );
      const changed = await writer.edit(path, (existing) =>
        withProperties(existing.text, existing.note, { room: room ?? undefined }),
      );
      return { path, room, changed };
    }),
);
