import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { BIN, PROJECT } from './processes.js';

/** The value of NODE_OPTIONS that loads a script of `faults/` into a process and its threads. */
export const withFault = (name) => `--require ${JSON.stringify(`${PROJECT}test/support/faults/${name}.cjs`)}`;

/**
 * Runs the built command, and kills it with all that it started, as a power cut would. Its steps are `open FILE`,
 * `write FILE` and `start PROGRAM ARGS`; it dies in the `nth` that matches `step`, or in any that matches `orAt`.
 * A file that it was writing is left half written. The test fails if the command ends in any other way.
 */
export async function killedAt(root, args, { step, nth, orAt, afterMs }) {
  const plan = JSON.stringify({ step: step.source, nth, orAt: orAt?.source, afterMs });
  const child = spawn(process.execPath, [BIN, '--vault', root, ...args], {
    cwd: root,
    env: { ...process.env, NODE_OPTIONS: withFault('kill'), CAIRN_TEST_KILL: plan },
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const [stderr, [, signal]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect(signal, `cairn ${args.join(' ')} was to be killed at ${plan}\n${stderr}`).toBe('SIGKILL');
}
