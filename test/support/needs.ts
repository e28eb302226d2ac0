import { spawnSync } from 'node:child_process';
import { TestRunner } from 'vitest';

/** Skips the running test where a program is not installed. Under CI a skipped test fails the run. */
export function needs(...programs) {
  const missing = programs.find((program) => spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0);
  if (missing) TestRunner.getCurrentTest().context.skip(`${missing} is not installed`);
}
