// A tool's arguments and results, as text that a person can read.
import type { ToolCall } from '../../../../core/conversation/model.js';
import { toolPurpose } from '../../../../core/conversation/tools.js';
import { isProperties } from '../../../../core/note/properties.js';
import { parseEmbedded } from './lenient.js';

const FILE_KEY = /^(?:(?:file|notebook|absolute|relative_?workspace)_?path|target_?file|filename)$/i;
const PATCHED_FILE = /^\*\*\* (?:Add File|Update File|Delete File|Move to): (.+)$/gm;

export function describeCall(name: string, rawInput: unknown): ToolCall {
  const input = parseEmbedded(rawInput);
  if (!isProperties(input)) return withFiles({ name, input: valueText(input) }, []);
  const entries = Object.entries(input).filter(([, value]) => value !== null && value !== undefined);
  // A search's `path` is a folder.
  const isFileKey = (key: string): boolean =>
    FILE_KEY.test(key) || (key === 'path' && !/grep|glob|search|^ls|list/i.test(name));
  const files = entries.flatMap(([key, value]) => (isFileKey(key) && typeof value === 'string' ? [value] : []));
  const command =
    toolPurpose(name) === 'shell' ? entries.find(([key]) => key === 'command' || key === 'cmd') : undefined;
  if (!command) return withFiles({ name, input: fieldsText(entries) }, files);
  const others = fieldsText(entries.filter((entry) => entry !== command));
  return withFiles({ name, input: commandText(command[1]) + (others && `\n\n${others.replace(/^/gm, '# ')}`) }, files);
}

function withFiles(call: ToolCall, named: string[]): ToolCall {
  const patched = call.input.includes('*** Begin Patch')
    ? [...call.input.matchAll(PATCHED_FILE)].flatMap((match) => match[1] ?? [])
    : [];
  const files = [...new Set([...named, ...patched])].filter((file) => file !== '' && file.length < 1000);
  return files.length > 0 ? { ...call, files } : call;
}

function commandText(command: unknown): string {
  if (!Array.isArray(command)) return valueText(command);
  return command.length === 3 && /^-l?c$/.test(command[1]) ? String(command[2]) : command.join(' ');
}

/** Short values come first, so that the start of a long input still says what it was for. */
function fieldsText(entries: [string, unknown][]): string {
  const lines = entries.map(([key, value]) => fieldText(key, value));
  const isLong = (line: string): boolean => line.length > 200 || line.includes('\n');
  return [...lines.filter((line) => !isLong(line)), ...lines.filter(isLong)].join('\n');
}

export function valueText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'string') return value;
  const compact = JSON.stringify(value);
  // JSON's escapes would make code unreadable, and could hide a secret from redaction.
  if (typeof value !== 'object' || (compact.length <= 100 && !compact.includes('\\'))) return compact;
  const indented = (text: string): string => text.replaceAll('\n', '\n  ');
  if (Array.isArray(value)) return value.map((item) => `- ${indented(valueText(item))}`).join('\n');
  return Object.entries(value)
    .map(([key, item]) => indented(fieldText(key, item)))
    .join('\n');
}

function fieldText(key: string, value: unknown): string {
  const text = valueText(value);
  return `${key}:${text.includes('\n') ? '\n' : ' '}${text}`;
}
