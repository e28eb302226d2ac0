// Gives each test file a home of its own, so that no test sees this machine's settings or histories.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { withCodeCache } from './code-cache.js';

const INHERITED = /^(?:PATH|PATHEXT|SYSTEMROOT|TEMP|LANG|CI|NODE_ENV|VITEST.*|CAIRN_CHROMIUM|CAIRN_TEST_.*)$/i;
for (const name of Object.keys(process.env)) if (!INHERITED.test(name)) delete process.env[name];

const home = fs.mkdtempSync(path.join(process.env.CAIRN_TEST_SCRATCH, 'home-'));
const GIT_CONFIG = [
  '[user]\nname = Test\nemail = test@example.com',
  '[init]\ndefaultBranch = main',
  // Otherwise each commit, fetch and push starts one more git, to find that there is nothing to tidy.
  '[maintenance]\nauto = false',
  '[receive]\nautogc = false',
];
fs.writeFileSync(path.join(home, '.gitconfig'), `${GIT_CONFIG.join('\n')}\n`);
Object.assign(process.env, {
  HOME: home,
  USERPROFILE: home,
  CAIRN_HOME: withCodeCache(path.join(home, 'cairn')),
  TMPDIR: process.env.CAIRN_TEST_SCRATCH,
  GIT_CONFIG_NOSYSTEM: '1',
  TZ: 'UTC',
});

fc.configureGlobal({
  seed: Number(process.env.CAIRN_TEST_SEED ?? 3721),
  numRuns: Number(process.env.CAIRN_TEST_RUNS ?? 300),
});
