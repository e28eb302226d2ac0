// The coding agents that may read conversations. The login and the consent belong to one device, so neither is in the vault.
import * as z from 'zod';
import { DeviceState } from '../../core/vault/device-state.js';
import type { DiskPath } from '../../core/vault/paths.js';

export const READERS = ['claude-code', 'codex', 'gemini', 'opencode'] as const;
export type ReaderName = (typeof READERS)[number];

export const asReaderName = (name: string): ReaderName | undefined => READERS.find((reader) => reader === name);

export const readerSchema = z.object({
  /** Without it the client takes its own default. A hyphen first would make it a flag. */
  model: z
    .string()
    .regex(/^[^\s-]\S*$/, "expected the model's name")
    .optional(),
  /** It also reads conversations that were held elsewhere. */
  readsAll: z.boolean().default(false),
  dailyTokens: z.int().min(0).default(200_000),
  timeout: z.number().positive().max(3600).default(180),
  /** Where its program was when the person agreed. A hook may have a shorter PATH. */
  program: z.string().optional(),
});
export type Reader = z.output<typeof readerSchema> & { name: ReaderName };

export const readerChoices = (root: DiskPath): DeviceState<z.output<typeof readerSchema>> =>
  new DeviceState(root, 'readers', readerSchema, true);

export function readersOf(root: DiskPath): Reader[] {
  const chosen = readerChoices(root).all();
  return READERS.flatMap((name) => {
    const choice = chosen.get(name);
    return choice ? [{ ...choice, name }] : [];
  });
}
