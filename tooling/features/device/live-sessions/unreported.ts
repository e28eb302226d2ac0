// Finds a project's latest transcripts on the disk, for clients whose hooks are not connected or not trusted.
import fs from 'node:fs';
import os from 'node:os';
import { basename, dirname, join } from 'node:path';
import { clientFolder } from '../../../core/client-folders.js';
import { DAY_MS } from '../../../core/clock.js';
import { Database } from '../../../core/index/database.js';
import { parseJson } from '../../../core/text/json.js';
import { readIfPresent, statIfPresent } from '../../../core/vault/files.js';

export interface Unreported {
  /** Its id, where a source holds many sessions. */
  id?: string;
  sources: string[];
  time: number;
}

const RECENT_MS = 7 * DAY_MS;
/** For each client. The newest may be a greeting, or a "go on" that needs the one before. */
const MAX_SESSIONS = 4;
/** With those that called no tool, such as retries after a limit, which do not count as one of the above. */
const MAX_LOGS = 16;
const CALLS_TOOL = /"(?:tool_use|function_call|custom_tool_call|local_shell_call|toolCalls)"/;
const HEAD_BYTES = 256 * 1024;

/** A client's files come and go, and one that cannot be read is only not offered. */
function orNone<Item>(find: () => Item[]): Item[] {
  try {
    return find();
  } catch {
    return [];
  }
}

const namesIn = (folder: string): string[] => orNone(() => fs.readdirSync(folder)).map((name) => join(folder, name));

function headOf(file: string): string {
  const handle = fs.openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(HEAD_BYTES);
    return bytes.toString('utf8', 0, fs.readSync(handle, bytes));
  } finally {
    fs.closeSync(handle);
  }
}

function folderInLog(file: string): string[] {
  const head = headOf(file);
  const folder = /"source":\{"subagent"/.test(head)
    ? null
    : parseJson(/"cwd": ?("(?:[^"\\]|\\.)*")/.exec(head)?.[1] ?? '');
  return typeof folder === 'string' ? [folder] : [];
}

const geminiFolder = (file: string): string[] => [
  String(readIfPresent(join(dirname(dirname(file)), '.project_root')) ?? '').trim(),
];

function mayHoldWork(file: string): boolean {
  const head = headOf(file);
  return Buffer.byteLength(head) >= HEAD_BYTES || CALLS_TOOL.test(head);
}

function logsOf(
  files: string[],
  folderOf: (file: string) => string[],
  isInside: (folder: string) => boolean,
): Unreported[] {
  const recent = files
    .filter((file) => /\.jsonl?$/.test(file) && !basename(file).startsWith('agent-'))
    .flatMap((file) => orNone(() => [{ file, time: statIfPresent(file)?.mtimeMs ?? 0 }]))
    .filter(({ time }) => Date.now() - time < RECENT_MS)
    .sort((a, b) => b.time - a.time);
  const found: Unreported[] = [];
  let withWork = 0;
  for (const { file, time } of recent) {
    if (withWork === MAX_SESSIONS || found.length === MAX_LOGS) break;
    if (!orNone(() => folderOf(file)).some(isInside)) continue;
    found.push({ time, sources: [file, join(file.replace(/\.jsonl?$/, ''), 'subagents')] });
    withWork += orNone(() => [file].filter(mayHoldWork)).length;
  }
  return found;
}

function sessionsInDatabase(file: string, isInside: (folder: string) => boolean): Unreported[] {
  const db = new Database(file, { readOnly: true });
  try {
    const sql = `SELECT id, directory, time_updated AS time FROM session WHERE parent_id IS NULL AND time_updated > ?
      ORDER BY time_updated DESC`;
    return db
      .all<{ id: string; directory: string; time: number }>(sql, Date.now() - RECENT_MS)
      .filter(({ directory }) => isInside(directory))
      .slice(0, MAX_SESSIONS)
      .map(({ id, time }) => ({ id, time, sources: [file] }));
  } finally {
    db.close();
  }
}

export function opencodeDatabases(): string[] {
  const data = join(process.env.XDG_DATA_HOME || join(os.homedir(), '.local', 'share'), 'opencode');
  return namesIn(data).filter((file) => /^opencode[\w-]*\.db$/.test(basename(file)));
}

/** The oldest first, so that a session comes after the one that it copies. Cursor's transcripts name no folder. */
export function unreportedSessions(isInside: (folder: string) => boolean): Unreported[] {
  const claude = namesIn(join(clientFolder('claude-code'), 'projects')).flatMap(namesIn);
  const codex = namesIn(join(clientFolder('codex'), 'sessions'))
    .flatMap(namesIn)
    .flatMap(namesIn)
    .flatMap(namesIn);
  const gemini = namesIn(join(clientFolder('gemini'), 'tmp')).flatMap((project) => namesIn(join(project, 'chats')));
  return [
    ...logsOf(claude, folderInLog, isInside),
    ...logsOf(codex, folderInLog, isInside),
    ...logsOf(gemini, geminiFolder, isInside),
    ...opencodeDatabases().flatMap((file) => orNone(() => sessionsInDatabase(file, isInside))),
  ].sort((a, b) => a.time - b.time);
}
