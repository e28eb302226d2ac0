import os from 'node:os';
import { codeOf } from './errors.js';
import { packageFile } from './package.js';

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** What Node is given to run a command of Cairn's. */
export const cairnArguments = (vault: string, args: readonly string[]): string[] => [
  packageFile('dist', 'cairn.cjs'),
  '--vault',
  vault,
  ...args,
];

/** Starts a command of Cairn's that outlives this process. */
export function startDetached(vault: string, args: readonly string[], onError: (error: Error) => void): void {
  process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, cairnArguments(vault, args), {
      cwd: os.tmpdir(),
      detached: true,
      stdio: 'ignore',
      windowsHide: true,
    })
    .on('error', onError)
    .unref();
}

/** Aborts after a time, or with `signal`. `AbortSignal.timeout` can be collected while only a combined signal holds it. */
export function deadline(milliseconds: number, signal?: AbortSignal): AbortSignal {
  const limit = new AbortController();
  setTimeout(
    () => limit.abort(new DOMException('The time is up.', 'TimeoutError')),
    Math.min(milliseconds, 2 ** 31 - 1),
  ).unref();
  return signal ? AbortSignal.any([limit.signal, signal]) : limit.signal;
}
