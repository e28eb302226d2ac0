// Gives each test file a home of its own, so that no test sees this machine's settings or histories.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';

const INHERITED = /^(?:PATH|PATHEXT|SYSTEMROOT|TMPDIR|TEMP|LANG|CI|NODE_ENV|VITEST.*|CAIRN_CHROMIUM|CAIRN_TEST_.*)$/i;
for (const name of Object.keys(process.env)) if (!INHERITED.test(name)) delete process.env[name];

const home = fs.mkdtempSync(path.join(process.env.CAIRN_TEST_SCRATCH, 'home-'));
fs.writeFileSync(
  path.join(home, '.gitconfig'),
  '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n',
);
// V8's cache of the command's code holds nothing of a test, and takes long to make.
const codeCache = path.join(process.env.CAIRN_TEST_SCRATCH, 'code');
for (const folder of [codeCache, path.join(home, 'cairn', 'cache')]) fs.mkdirSync(folder, { recursive: true });
fs.symlinkSync(codeCache, path.join(home, 'cairn', 'cache', 'code'), 'junction');
Object.assign(process.env, {
  HOME: home,
  USERPROFILE: home,
  CAIRN_HOME: path.join(home, 'cairn'),
  GIT_CONFIG_NOSYSTEM: '1',
  TZ: 'UTC',
});

fc.configureGlobal({
  seed: Number(process.env.CAIRN_TEST_SEED ?? 3721),
  numRuns: Number(process.env.CAIRN_TEST_RUNS ?? 300),
});
