// Runs another program within limits, and leaves nothing of it behind when it is stopped.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { CairnError, codeOf } from './errors.js';
import { isRunning } from './processes.js';
import { formatDuration } from './text/dates.js';
import { ACTOR_VARIABLE } from './vault/person.js';

export interface ProgramOptions {
  cwd: string;
  /** On whose behalf it runs. No command of Cairn's then takes it for the person. */
  actor: string;
  timeoutMs: number;
  input?: string;
  env?: NodeJS.ProcessEnv;
  /** Also ends what it has left running in the background. */
  signal?: AbortSignal;
  onStderr?: (text: string) => void;
}

export interface ProgramResult {
  /** Null when it was stopped. */
  code: number | null;
  stdout: string;
  stderr: string;
  /** Why it did not succeed. */
  failure?: string;
  truncated: boolean;
}

export const MAX_OUTPUT_BYTES = 1024 * 1024;
/** A program that prints this much is stopped. */
const RUNAWAY_BYTES = 100 * MAX_OUTPUT_BYTES;
const GRACE_MS = 2000;
const DRAIN_MS = 200;
const IS_WINDOWS = process.platform === 'win32';

/** The process and all that descend from it, also those that have left its group. */
function familyOf(pid: number): number[] {
  const table = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }).stdout ?? '';
  const pairs = table.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const family = new Set([pid]);
  for (const member of family) for (const [child, parent] of pairs) if (child && parent === member) family.add(child);
  return [...family];
}

function stopTree({ pid, exitCode, signalCode }: ChildProcess): void {
  if (pid === undefined) return;
  if (IS_WINDOWS) return void spawnSync('taskkill', ['/T', '/F', '/PID', String(pid)]);
  const targets = [-pid, ...((exitCode ?? signalCode) === null ? familyOf(pid).slice(1) : [])];
  const send = (signal: NodeJS.Signals): void => {
    for (const target of targets.filter(isRunning)) {
      try {
        process.kill(target, signal);
      } catch {
        // It has ended by itself.
      }
    }
  };
  send('SIGTERM');
  const started = performance.now();
  const timer = setInterval(() => {
    if (targets.some(isRunning) && performance.now() - started < GRACE_MS) return;
    clearInterval(timer);
    send('SIGKILL');
  }, 20);
}

/** If Cairn is killed, this sees its pipe close, and ends the program's group. */
function lifeline({ pid }: ChildProcess): ChildProcess | undefined {
  if (IS_WINDOWS || pid === undefined) return undefined;
  const script = `read -r line; kill -s TERM -- -${pid} && sleep 2 && kill -s KILL -- -${pid}`;
  return spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] }).on(
    'error',
    () => {},
  );
}

/** No argument passes through a shell. It throws only when the program cannot be started. */
export function runProgram(file: string, args: readonly string[], options: ProgramOptions): Promise<ProgramResult> {
  const { cwd, actor, timeoutMs, input, signal, onStderr } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const env = { ...process.env, ...options.env, [ACTOR_VARIABLE]: actor };
    const child = spawn(file, args, { cwd, env, detached: !IS_WINDOWS, windowsHide: true });
    const guard = lifeline(child);
    let stoppedBecause: string | undefined;
    const stop = (reason: string): void => {
      if (stoppedBecause === undefined) stopTree(child);
      stoppedBecause ??= reason;
    };
    const onAbort = (): void => stop('it was stopped');
    const timers = [
      setTimeout(
        stop,
        Math.min(timeoutMs, 2 ** 31 - 1),
        `it took longer than ${formatDuration(Math.ceil(timeoutMs / 1000))}`,
      ),
    ];
    signal?.addEventListener('abort', onAbort, { once: true });

    const stdout = { text: '', size: 0 };
    const stderr = { text: '', size: 0 };
    for (const [stream, output] of [
      [child.stdout, stdout],
      [child.stderr, stderr],
    ] as const) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        const kept = text.slice(0, Math.max(0, MAX_OUTPUT_BYTES - output.size));
        output.text += kept;
        output.size += text.length;
        if (output === stderr && kept !== '') onStderr?.(kept);
        if (output.size > RUNAWAY_BYTES) stop('it printed without end');
      });
    }
    child.stdin.on('error', () => {}).end(input);
    child.on('error', (error) =>
      reject(new CairnError('failed', `${file} could not be started in ${cwd} (${codeOf(error)}).`)),
    );
    // What it has started in the background may hold the pipes open.
    child.on('exit', () =>
      timers.push(setTimeout(() => [child.stdout, child.stderr].map((pipe) => pipe.destroy()), DRAIN_MS)),
    );
    child.on('close', (code, killedBy) => {
      for (const timer of timers) clearTimeout(timer);
      guard?.kill('SIGKILL');
      if (!child.pid || !isRunning(-child.pid)) signal?.removeEventListener('abort', onAbort);
      const failure = stoppedBecause ?? (code === 0 ? undefined : `it ended with ${killedBy ?? `exit code ${code}`}`);
      resolve({
        code: stoppedBecause ? null : code,
        stdout: stdout.text,
        stderr: stderr.text,
        failure,
        truncated: stdout.size > MAX_OUTPUT_BYTES,
      });
    });
  });
}

export const outputOf = ({ stdout, stderr }: ProgramResult): string =>
  [stdout.trimEnd(), stderr.trimEnd()].filter(Boolean).join('\n');
