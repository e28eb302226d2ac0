// Turns a tool call, in any client's spelling, into the one record that the rules are applied to.

import { toolPurpose } from '../../../core/conversation/tools.js';
import { CairnError } from '../../../core/errors.js';
import { percentDecode } from '../../../core/note/link.js';
import { isProperties } from '../../../core/note/properties.js';
import { parseJson } from '../../../core/text/json.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { absolute } from './paths.js';
import { isShellTool, isWindowsShellTool, mcpNameOf } from './tool-names.js';
import type { Action } from './verdict.js';

export interface ToolCall extends Pick<Action, 'tool' | 'folder' | 'openProjects' | 'mcp' | 'isWindowsShell'> {
  input: unknown;
}

type Text = readonly [key: string, text: string];

const COMMAND_KEY = /^(?:commands?|cmd|command_?line|shell_?command)$/i;
const FOLDER_KEY = /^(?:work(?:ing)?_?dir(?:ectory)?|cwd|dir_?path|directory)$/i;
const PATH_KEY =
  /^(?:[a-z_]*(?:paths?|file(?:_?name)?s?)|path_?in_?\w+|dir(?:ectory)?|target_?directory|folder|source|src|destination|dest)$/i;
/** These end like a path's key, and are something else. */
const OTHER_KEY = /^(?:x|json_?|url_?)path$|profiles?$/i;
/** Codex trims the line first, and OpenCode needs no space after the colon. */
const PATCH_HEADER = /^[^\S\n]*\*\*\* *(?:Add File|Update File|Delete File|Move to) *:(.+)$/gim;
const MAX_DEPTH = 4;

export function actionOf({ input: given, ...call }: ToolCall): Action {
  const input = typeof given === 'string' && isProperties(parseJson(given)) ? parseJson(given) : given;
  const fields = isProperties(input) ? input : { input };
  const mcp = call.mcp ?? mcpNameOf(call.tool);
  const texts = textsIn(fields);
  const named = Object.entries(fields).find(
    ([key, value]) => FOLDER_KEY.test(key) && value && typeof value === 'string',
  );
  const commandFolder = absolute(call.folder, String(named?.[1] ?? '.'));
  const patched = texts.flatMap(([, text]) =>
    text.includes('*** Begin Patch') || /patch/i.test(call.tool)
      ? [...text.matchAll(PATCH_HEADER)].map(([, file = '']) => file.trim())
      : [],
  );

  if (!mcp && isShellTool(call.tool)) {
    const [shell] = commandsIn(fields);
    if (shell === undefined) throw new CairnError('usage', `${call.tool} was given no command.`);
    const isWindowsShell = call.isWindowsShell || isWindowsShellTool(call.tool);
    // A patch may be piped to the client's own program.
    const paths = /\bapply_?patch\b/.test(shell) && patched.length > 0 ? patched : undefined;
    return { ...call, shell, isWindowsShell, paths, folder: commandFolder };
  }
  const purpose = toolPurpose(mcp?.tool ?? call.tool);
  const isFileTool = purpose === 'read' || purpose === 'edit';
  const commands = isFileTool ? [] : commandsIn(fields);
  const listed = [...new Set([...texts.flatMap(pathIn), ...patched])];
  // Gemini CLI adds what `include` names to the other files, where a search is narrowed by it.
  const globs = globsIn(call.tool, texts);
  const paths = /^read_?many/i.test(call.tool)
    ? [...listed, ...narrowed([], globs)]
    : narrowed(
        listed,
        globs.map((glob) => (glob.includes('/') ? glob : '')),
      );
  const isDeep = /grep|search_?file|read_?many/i.test(call.tool);
  return {
    ...call,
    mcp,
    input,
    commands,
    folder: commands.length > 0 ? commandFolder : call.folder,
    paths: isDeep && paths.length === 0 ? ['.'] : paths,
    isDeep,
    access: purpose === 'read' ? 'read' : 'write',
    isUnsure: !isFileTool,
  };
}

/** The patterns by which a client's own tool chooses its files. */
function globsIn(tool: string, texts: readonly Text[]): string[] {
  const key = /^glob/i.test(tool) ? /pattern$/ : /^(?:glob|include)$/;
  return /^(?:glob|grep|search_?file|read_?many)/i.test(tool)
    ? texts.filter(([name]) => key.test(name)).map(([, text]) => text)
    : [];
}

/** A pattern that begins with a folder reaches no further than that. One such as `*.ts` matches at any depth. */
function narrowed(paths: string[], globs: readonly string[]): string[] {
  const starts = globs.map((glob) => (glob.startsWith('!') ? '' : glob.replace(/[^/]*[*?[{].*/s, '')));
  if (starts.length === 0) return paths;
  return (paths.length > 0 ? paths : ['.']).flatMap((path) =>
    starts.map((start) => (/^(?:[/~]|[a-z]:)/i.test(start) ? start : `${path}/${start}`)),
  );
}

/** Under `command`, a list is one command's words. */
function commandsIn(fields: Record<string, unknown>): string[] {
  return Object.entries(fields).flatMap(([key, value]): string[] => {
    if (!COMMAND_KEY.test(key)) return [];
    const words = (list: unknown[]): string => list.map((word) => shellWord(String(word))).join(' ');
    if (Array.isArray(value)) return /s$/i.test(key) ? value.filter((one) => typeof one === 'string') : [words(value)];
    if (typeof value !== 'string') return [];
    return [Array.isArray(fields.args) ? `${value} ${words(fields.args)}` : value];
  });
}

/** Every string with the key that it stands under, also in lists of edits. */
function textsIn(value: unknown, key = '', depth = 0): Text[] {
  if (typeof value === 'string') return [[key, value]];
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.flatMap((item) => textsIn(item, key, depth + 1));
  return isProperties(value) ? Object.entries(value).flatMap(([name, item]) => textsIn(item, name, depth + 1)) : [];
}

function pathIn([key, text]: Text): string[] {
  if (/^ur[il]s?$/i.test(key) && /^file:/i.test(text) && URL.canParse(text))
    return [percentDecode(new URL(text).pathname)];
  return PATH_KEY.test(key) && !OTHER_KEY.test(key) && /^[^\n\0]{1,4096}$/.test(text) ? [text] : [];
}
