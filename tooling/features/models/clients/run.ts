// Runs a coding agent for one answer, in a folder that is made for it and removed again.
import fs from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { DAY_MS } from '../../../core/clock.js';
import { messageOf } from '../../../core/errors.js';
import { runProgram } from '../../../core/run-program.js';
import { deviceFile } from '../../../core/vault/device-folders.js';
import type { Reader, ReaderName } from '../readers.js';
import { claudeCode } from './claude-code.js';
import { type HeadlessClient, type Reply, SYSTEM } from './client.js';
import { codex } from './codex.js';
import { gemini } from './gemini.js';
import { opencode } from './opencode.js';

const CLIENTS: Record<ReaderName, HeadlessClient> = { 'claude-code': claudeCode, codex, gemini, opencode };
/** A client takes `@path` for a file to attach. This sign reads the same, and attaches nothing. */
const WIDE_AT = '＠';

const isFile = (path: string): boolean => fs.existsSync(path) && fs.statSync(path).isFile();

export const programName = (name: ReaderName): string => CLIENTS[name].program;

export function findProgram({ name, program }: Pick<Reader, 'name' | 'program'>): string | undefined {
  const file = programName(name) + (process.platform === 'win32' ? '.exe' : '');
  const folders = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return [...folders.map((folder) => join(folder, file)), ...(program ? [program] : [])].find(isFile);
}

/** Not the system's temporary folder: clients read settings from the folders above theirs, where anyone could write. */
function makeScratch(): string {
  const parent = deviceFile('client-runs');
  fs.mkdirSync(parent, { recursive: true, mode: 0o700 });
  // What a killed run left.
  for (const path of fs.readdirSync(parent).map((name) => join(parent, name))) {
    const changed = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - changed > DAY_MS) fs.rmSync(path, { recursive: true, force: true });
  }
  return fs.mkdtempSync(join(parent, 'run-'));
}

const lastLine = (text: string): string => text.trim().split('\n').at(-1) ?? '';

/** The reply has either a text or an error. */
export async function runClient(
  reader: Reader,
  program: string,
  input: string,
): Promise<Reply & { isTimeout?: boolean }> {
  const client = CLIENTS[reader.name];
  const scratch = makeScratch();
  try {
    const [folder, systemFile] = [join(scratch, 'empty'), join(scratch, 'system.md')];
    fs.mkdirSync(folder);
    fs.writeFileSync(systemFile, SYSTEM);
    const { args, env } = await client.launch({ program, model: reader.model, folder, scratch, systemFile });
    const { code, stdout, stderr, failure } = await runProgram(program, args, {
      cwd: folder,
      actor: 'distilling',
      timeoutMs: reader.timeout * 1000,
      input: input.replaceAll('@', WIDE_AT),
      env: { ...env, PWD: folder },
    });
    const { text, tokens, error } = client.read(stdout, stderr);
    if (code === null) return { error: failure, tokens, isTimeout: true };
    if (error || failure) return { error: error || [failure, lastLine(stderr)].filter(Boolean).join(': '), tokens };
    return text ? { text: text.replaceAll(WIDE_AT, '@'), tokens } : { error: 'it gave no answer', tokens };
  } catch (error) {
    return { error: lastLine(messageOf(error)) };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
