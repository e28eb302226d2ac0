// Reads the YAML of a settings file. Nothing is repaired or guessed.
import { CairnError } from '../errors.js';
import { decodeText } from '../note/decode.js';
import { SkippedNote } from '../note/limits.js';
import { isProperties } from '../note/properties.js';
import { parseSimpleYaml } from '../note/simple-yaml.js';
import { parseYaml } from '../note/yaml.js';
import { countLineFeeds } from '../text/lines.js';

export type Written = Record<string, unknown>;

/** Text that was pasted from a page may have spaces that do not break, and accents that stand apart. */
export const settingsText = (bytes: Buffer): string => decodeText(bytes).text.replaceAll('\u00a0', ' ').normalize();

/** The keys of a settings file, in lower case and without the empty ones, or why it cannot be read. */
export function readSettingsYaml(bytes: Buffer): { written: Written } | { line: number; reason: string } {
  try {
    const text = settingsText(bytes);
    // Most files are a few plain keys among comments, for which the full parser need not warm up.
    const simple = parseSimpleYaml(text.replace(/^(?:#.*)?\n/gm, ''));
    const parsed = simple ? { ok: true as const, value: simple } : parseYaml(text);
    if (!parsed.ok) return { line: countLineFeeds(text, 0, parsed.offset) + 1, reason: parsed.reason };
    const value = parsed.value ?? {};
    if (!isProperties(value)) return { line: 1, reason: 'expected lines of "key: value"' };
    const entries = Object.entries(withoutEmpty(value));
    return { written: Object.fromEntries(entries.map(([key, item]) => [key.toLowerCase(), item])) };
  } catch (error) {
    if (error instanceof SkippedNote) return { line: 1, reason: error.reason };
    throw error;
  }
}

export function parseSettingsYaml(name: string, bytes: Buffer): Written {
  const read = readSettingsYaml(bytes);
  if ('written' in read) return read.written;
  throw new CairnError('bad-settings', `${name}:${read.line}: ${read.reason}`);
}

/** Removing a section's last entry, by hand or in a merge, leaves its key with no value. */
function withoutEmpty(values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, item]) =>
      item === null ? [] : [[key, isProperties(item) ? withoutEmpty(item) : item]],
    ),
  );
}
