import type * as z from 'zod';
import { CairnError } from '../errors.js';
import { isProperties } from '../note/properties.js';
import { validate } from '../validate.js';
import { readIfPresent } from '../vault/files.js';
import { type DiskPath, SETTINGS_FILE, toDisk } from '../vault/paths.js';
import { parseSettingsYaml } from './file.js';
import { FORMAT, generalSchema } from './general.js';
import type { settingsSchema } from './schema.js';

type General = z.output<typeof generalSchema>;
type Section = Exclude<keyof typeof settingsSchema.shape, keyof General>;

/** The other sections are as written until `readSection` is asked, so that a mistake in one stops nothing else. */
export type Settings = General & Partial<Record<Section, unknown>>;

let lastRead: { bytes: Buffer; settings: Settings } | undefined;

export function readSettings(root: DiskPath): Settings {
  const bytes = readIfPresent(toDisk(root, SETTINGS_FILE)) ?? Buffer.alloc(0);
  if (!lastRead?.bytes.equals(bytes)) lastRead = { bytes, settings: parseSettings(bytes) };
  return lastRead.settings;
}

function parseSettings(bytes: Buffer): Settings {
  const written = parseSettingsYaml(SETTINGS_FILE, bytes);
  const newer = newerFormatMessage(written.format);
  if (newer) throw new CairnError('newer-format', newer);
  return { ...written, ...validate(generalSchema, written, 'bad-settings', SETTINGS_FILE) };
}

export function newerFormatMessage(format: unknown): string | undefined {
  return Number(format) > FORMAT
    ? `This vault has format ${format}, and this Cairn reads format ${FORMAT}. Upgrade Cairn to open it.`
    : undefined;
}

export function readSection<Schema extends z.ZodType>(root: DiskPath, name: Section, schema: Schema): z.output<Schema> {
  return validate(schema, readSettings(root)[name], 'bad-settings', SETTINGS_FILE, [name]);
}

/** The names of the other vaults, whether or not their entries are valid. */
export const otherVaultNames = ({ vaults }: Settings): string[] => (isProperties(vaults) ? Object.keys(vaults) : []);

/** Undefined when a settings file is at fault. */
export function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CairnError && error.code === 'bad-settings') return undefined;
    throw error;
  }
}

export const canReadSettings = (root: DiskPath): boolean => unlessBroken(() => readSettings(root)) !== undefined;
