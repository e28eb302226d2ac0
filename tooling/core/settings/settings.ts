import * as z from 'zod';
import { CairnError } from '../errors.js';
import { decodeText } from '../note/decode.js';
import { SkippedNote } from '../note/limits.js';
import { isProperties } from '../note/properties.js';
import { parseSimpleYaml } from '../note/simple-yaml.js';
import { parseYaml } from '../note/yaml.js';
import { countLineFeeds } from '../text/lines.js';
import { validate } from '../validate.js';
import { readIfPresent } from '../vault/files.js';
import { type DiskPath, SETTINGS_FILE, toDisk } from '../vault/paths.js';

export const FORMAT = 1;

export const patterns = z
  .union(
    [z.array(z.string()), z.string().transform((pattern) => [pattern]), z.null().transform((): string[] => [])],
    'expected a list of patterns',
  )
  .default([]);

// Unknown keys pass: another device may run a newer Cairn with more settings.
const settingsSchema = z.object({
  format: z.coerce.number().int().positive().default(FORMAT),
  title: z.coerce.string().optional(),
  ignore: patterns,
  sync: z
    .object({
      auto: z.boolean().default(false),
      quiet_seconds: z.number().positive().default(30),
      poll_seconds: z.number().positive().default(60),
    })
    .prefault({}),
  hooks: z
    .object({
      budget: z.int().min(0).default(8000),
      reminders: z.boolean().default(true),
      archive: z.boolean().default(true),
      distill: z.boolean().default(true),
    })
    .prefault({}),
  serve: z.object({ requests_per_minute: z.int().positive().default(600) }).prefault({}),
  import: z.object({ exclude: patterns }).prefault({}),
  // These are checked where they are used, so that a mistake in one stops nothing else.
  models: z.unknown().optional(),
  skills: z.unknown().optional(),
  agents: z.unknown().optional(),
  taps: z.unknown().optional(),
  channels: z.unknown().optional(),
  notify: z.unknown().optional(),
  vaults: z.unknown().optional(),
  jobs: z.unknown().optional(),
  mcp_servers: z.unknown().optional(),
});

export type Settings = z.output<typeof settingsSchema>;

let lastRead: { bytes: Buffer; settings: Settings } | undefined;

export function readSettings(root: DiskPath): Settings {
  const bytes = readIfPresent(toDisk(root, SETTINGS_FILE)) ?? Buffer.alloc(0);
  if (!lastRead?.bytes.equals(bytes)) lastRead = { bytes, settings: parseSettings(bytes) };
  return lastRead.settings;
}

export function parseSettings(bytes: Buffer): Settings {
  const written = parseSettingsYaml(SETTINGS_FILE, bytes);
  if (Number(written.format) > FORMAT) {
    const message = `This vault has format ${written.format}, and this Cairn reads format ${FORMAT}. Upgrade Cairn to open it.`;
    throw new CairnError('newer-format', message);
  }
  return validate(settingsSchema, written, 'bad-settings', SETTINGS_FILE);
}

/** The keys of a YAML settings file, in lower case and without the empty ones. Nothing is repaired or guessed. */
export function parseSettingsYaml(name: string, bytes: Buffer): Record<string, unknown> {
  try {
    // Text that was pasted from a page may have spaces that do not break, and accents that stand apart.
    const text = decodeText(bytes).text.replaceAll('\u00a0', ' ').normalize();
    // Most files are a few plain keys among comments, for which the full parser need not warm up.
    const simple = parseSimpleYaml(text.replace(/^(?:#.*)?\n/gm, ''));
    const parsed = simple ? { ok: true as const, value: simple } : parseYaml(text);
    if (!parsed.ok) {
      throw new CairnError('bad-settings', `${name}:${countLineFeeds(text, 0, parsed.offset) + 1}: ${parsed.reason}`);
    }
    const value = parsed.value ?? {};
    if (!isProperties(value)) throw new CairnError('bad-settings', `${name}:1: expected lines of "key: value"`);
    return Object.fromEntries(Object.entries(withoutEmpty(value)).map(([key, item]) => [key.toLowerCase(), item]));
  } catch (error) {
    if (!(error instanceof SkippedNote)) throw error;
    throw new CairnError('bad-settings', `${name}: ${error.reason}`);
  }
}

/** Removing a section's last entry, by hand or in a merge, leaves its key with no value. */
function withoutEmpty(values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, item]) =>
      item === null ? [] : [[key, isProperties(item) ? withoutEmpty(item) : item]],
    ),
  );
}
