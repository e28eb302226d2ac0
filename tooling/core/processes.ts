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

/** Starts a command of Cairn's that outlives this process. */
export function startDetached(vault: string, args: readonly string[], onError: (error: Error) => void): void {
  process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, [packageFile('dist', 'cairn.cjs'), '--vault', vault, ...args], {
      cwd: os.tmpdir(),
      detached: true,
      stdio: 'ignore',
      windowsHide: true,
    })
    .on('error', onError)
    .unref();
}
