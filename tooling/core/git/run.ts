import { spawn } from 'node:child_process';
import { CairnError, codeOf } from '../errors.js';
import { fromBytes, toBytes } from '../vault/name-bytes.js';

export interface GitOptions {
  input?: string | Buffer;
  env?: NodeJS.ProcessEnv;
  /** Settings for this command alone, each as `key=value`. */
  config?: readonly string[];
}

export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

const NO_GIT = 'git is not installed, or not on PATH. Install it from https://git-scm.com.';

/** Runs git's plumbing, where bytes and exit codes matter. No argument passes through a shell. A name that is not UTF-8 survives only in `input`. */
export function tryGit(
  cwd: string,
  args: readonly string[],
  { input, env, config = [] }: GitOptions = {},
): Promise<GitResult> {
  return new Promise((resolve, reject) => {
    const child = spawn('git', [...config.flatMap((setting) => ['-c', setting]), ...args], {
      cwd,
      env: { ...process.env, LANGUAGE: 'en', ...env },
      windowsHide: true,
    });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
    child.on('error', (error) => reject(codeOf(error) === 'ENOENT' ? new CairnError('no-git', NO_GIT) : error));
    child.on('close', (code) => {
      resolve({ code: code ?? 1, stdout: Buffer.concat(stdout), stderr: fromBytes(Buffer.concat(stderr)).trim() });
    });
    // When git stops reading early, its exit code says why.
    child.stdin.on('error', () => {}).end(typeof input === 'string' ? toBytes(input) : input);
  });
}

export async function gitBytes(cwd: string, args: readonly string[], options?: GitOptions): Promise<Buffer> {
  const { code, stdout, stderr } = await tryGit(cwd, args, options);
  if (code !== 0) throw new CairnError('git-failed', `git ${args[0]} failed: ${stderr || stdout.toString().trim()}`);
  return stdout;
}

/** The output without its last line feed. */
export async function git(cwd: string, args: readonly string[], options?: GitOptions): Promise<string> {
  return fromBytes(await gitBytes(cwd, args, options)).replace(/\n$/, '');
}

/** For a question that git answers with a failure when there is no such thing. */
export async function gitOrNull(cwd: string, args: readonly string[], options?: GitOptions): Promise<string | null> {
  const { code, stdout } = await tryGit(cwd, args, options);
  return code === 0 ? fromBytes(stdout).replace(/\n$/, '') : null;
}

/** The fields of `-z` output, in which git never quotes a name. */
export function nulFields(output: string): string[] {
  return output.split('\0').slice(0, -1);
}

/** The input of `-z --stdin`. */
export const nulList = (fields: Iterable<string>): string => Array.from(fields, (field) => `${field}\0`).join('');
