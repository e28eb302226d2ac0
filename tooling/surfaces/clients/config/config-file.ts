// What Cairn wants in a client's files, as data. The editors are loaded only to connect.
import { fieldsOf } from '../../../core/guards.js';
import { shellWord } from '../../../core/text/shell-word.js';

/** How a client is to start Cairn. */
export interface Launch {
  /** The program and its arguments, up to the name of the command. */
  command: [program: string, ...args: string[]];
  /** What follows `mcp`. */
  serverFlags: string[];
  /** With the hook before each tool call. */
  gate: boolean;
  /** What a server needs that a client may not pass on. */
  env: Record<string, string>;
}

/** Keys of one object, whose other keys are the person's; or one item of a list. */
export type JsonEntry = { object: string[]; keys: Record<string, unknown> } | { list: string[]; item: object };

export type ConfigFile = { path: string } & (
  | { format: 'json'; entries: JsonEntry[] /** Keys that the file must have. */; base: Record<string, unknown> }
  | { format: 'toml'; table: [string, string]; keys: Record<string, unknown> }
  | { format: 'own'; content: string }
);

export const jsonFile = (path: string, entries: JsonEntry[], base = {}): ConfigFile => ({
  path,
  format: 'json',
  entries,
  base,
});
export const tomlFile = (path: string, table: [string, string], keys: Record<string, unknown>): ConfigFile => ({
  path,
  format: 'toml',
  table,
  keys,
});
export const ownFile = (path: string, content: string): ConfigFile => ({ path, format: 'own', content });

export function serverEntry({ command: [command, ...args], serverFlags, env }: Launch): Record<string, unknown> {
  return { command, args: [...args, 'mcp', ...serverFlags], ...(Object.keys(env).length > 0 && { env }) };
}

export function hookCommand({ command }: Launch, client: string): string {
  // On Windows a client may use bash or cmd, and this spelling means the same in both.
  const word = (text: string): string =>
    process.platform === 'win32' ? `"${text.replaceAll('\\', '/')}"` : shellWord(text);
  return `${command.map(word).join(' ')} hook ${client}`;
}

export function callsOwnHook(command: unknown): boolean {
  return typeof command === 'string' && /(?:^|[\s/\\"'])cairn(?:\.cjs)?\\?["']? (?:.* )?hook [a-z-]+/.test(command);
}

/** Whether a command calls Cairn's hook, wherever Cairn was installed then, and does nothing else. */
export function isOwnHook(command: unknown): boolean {
  const word = String.raw`(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\;&|<>])+`;
  const shape = new RegExp(
    String.raw`^(?:(?=(?:'[^']*|"[^"]*|\S*)node)${word} )?${word} (?:--vault ${word} )?hook [a-z-]+$`,
  );
  return callsOwnHook(command) && shape.test(String(command));
}

const isToolsets = (flag: unknown): boolean => String(flag).startsWith('--toolsets=');

/** The keys that an entry must have, with what the person has added to Cairn's arguments and environment. */
export function withOwnersChoices(existing: unknown, wanted: Record<string, unknown>): Record<string, unknown> {
  const old = fieldsOf(existing);
  const entries = Object.entries(wanted).map(([key, value]) => {
    const before = old[key];
    if (Array.isArray(value) && Array.isArray(before) && before.includes('mcp'))
      return [
        key,
        [
          ...value,
          ...before
            .slice(before.lastIndexOf('mcp') + 1)
            .filter(
              (flag, at, flags) =>
                !(isToolsets(flag) && value.some(isToolsets)) &&
                !/^--vault(?:=|$)/.test(flag) &&
                flags[at - 1] !== '--vault',
            ),
        ],
      ];
    return [key, typeof value === 'object' && !Array.isArray(value) ? { ...fieldsOf(before), ...value } : value];
  });
  return Object.fromEntries(entries);
}

export function isOwnServer(entry: unknown): boolean {
  const { command, args } = fieldsOf(entry);
  const words = [command, args].flat().map(String);
  return words.includes('mcp') && words.some((word) => /cairn/.test(word));
}
