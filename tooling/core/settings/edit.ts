import { decodeText, encodeLike } from '../note/decode.js';
import { entryKey, ownLineCount, setProperties } from '../note/edit.js';
import { isProperties, splitEntries } from '../note/properties.js';
import { readIfPresent } from '../vault/files.js';
import { type DiskPath, SETTINGS_FILE, toDisk, type VaultPath } from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';
import { parseSettingsYaml } from './file.js';
import { FORMAT } from './general.js';

/** Sets one key in a section of a settings file, and leaves every other line as it is. Undefined removes the key. */
export function changeSetting(root: DiskPath, file: VaultPath, section: string, key: string, value: unknown): void {
  const before = readIfPresent(toDisk(root, file)) ?? Buffer.from(file === SETTINGS_FILE ? `format: ${FORMAT}\n` : '');
  const current = parseSettingsYaml(file, before)[section];
  const values = isProperties(current) ? current : {};
  const { text } = decodeText(before);
  const entries = text === '' ? [] : splitEntries(text.replace(/\n$/, ''));
  const entry = entries.find((candidate) => entryKey(candidate)?.toLowerCase() === section);
  let changed: string;
  if (entry && /:\s*(?:#.*)?$/.test(entry.lines[0] ?? '')) {
    const nested = entry.lines.slice(1, ownLineCount(entry));
    const indent = /^ +/.exec(nested.find((line) => /^\s+[^\s#]/.test(line)) ?? '')?.[0] ?? '  ';
    const source = nested.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)).join('\n');
    const lines = setProperties(source, values, { [key]: value }).split('\n');
    entry.lines.splice(1, nested.length, ...lines.slice(0, -1).map((line) => line && indent + line));
    changed = `${entries.flatMap(({ lines: own }) => own).join('\n')}\n`;
  } else {
    changed = setProperties(text, {}, { [section]: { ...values, [key]: value } });
  }
  const bytes = encodeLike(before, changed);
  parseSettingsYaml(file, bytes);
  writeAtomically(toDisk(root, file), bytes);
}
