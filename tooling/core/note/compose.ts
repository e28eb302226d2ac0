import { stringify } from 'yaml';
import type { Properties } from './properties.js';

export function toYaml(value: unknown): string {
  return stringify(value, { lineWidth: 0, aliasDuplicateObjects: false });
}

/** The text of a new note. Properties that are undefined are left out. */
export function composeNote(properties: Properties, body: string): string {
  const hasProperties = Object.values(properties).some((value) => value !== undefined);
  const head = hasProperties ? `---\n${toYaml(properties)}---\n\n` : '';
  return head + (body === '' || body.endsWith('\n') ? body : `${body}\n`);
}
