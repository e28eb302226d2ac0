import { expect, test } from 'vitest';
import config from '../vitest.config.js';
import { folderWith } from './files.js';
import { noSkips } from './no-skips.js';
import { PROJECT, run } from './processes.js';

const SKIPS = `
  test('runs', () => {});
  test.skip('marked', () => {});
  test.todo('planned');
  test('gives up', ({ skip }) => skip());
  describe.runIf(false)('unfit', () => test('inside', () => {}));`;

function vitestOn(tests, env) {
  const folder = folderWith({
    'a.test.js': tests,
    'vitest.config.mjs': `import { noSkips } from ${JSON.stringify(`${PROJECT}test/support/no-skips.ts`)};
      export default { test: { globals: true, pool: 'threads', reporters: [noSkips] } };`,
  });
  return run(folder, process.execPath, [`${PROJECT}node_modules/vitest/vitest.mjs`, 'run'], { env });
}

test('under CI, a test that did not run fails the run, and is named', () => {
  expect(config.test.reporters).toContain(noSkips);
  const { status, stderr } = vitestOn(SKIPS, { CI: 'true' });
  expect(status).toBe(1);
  expect(stderr.match(/(?<=a\.test\.js > ).*/g)).toEqual(['marked', 'planned', 'gives up', 'unfit > inside']);
});

test('elsewhere, a test may be skipped', () => {
  expect(vitestOn(SKIPS, { CI: '' }).status).toBe(0);
});
