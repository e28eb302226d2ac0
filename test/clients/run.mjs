// npm run test:clients [-- CLIENT...]. Installs the real coding agents, and runs them where only loopback exists.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const PACKAGES = {
  '@anthropic-ai/claude-code': '2.1.353',
  '@openai/codex': '0.177.3',
  '@google/gemini-cli': '0.72.0',
  'opencode-ai': '1.19.5',
  '@modelcontextprotocol/inspector': '0.15.0',
};

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (error) console.error(`${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'cairn-clients-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
// These two put their programs in place with a script.
const allowScripts = { '@anthropic-ai/claude-code': true, 'opencode-ai': true };
fs.writeFileSync(
  path.join(scratch, 'package.json'),
  JSON.stringify({ private: true, dependencies: PACKAGES, allowScripts }),
);
run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', '--prefer-offline'], { cwd: scratch });

// Only these programs can be found, so no client that is installed on the machine can be picked up.
const bin = path.join(scratch, 'bin');
fs.mkdirSync(bin);
const find = (name) =>
  process.env.PATH.split(path.delimiter)
    .concat('/usr/sbin', '/sbin')
    .map((folder) => path.join(folder, name))
    .find(fs.existsSync);
for (const name of [
  'sh',
  'bash',
  'env',
  'git',
  'ip',
  'ls',
  'cat',
  'uname',
  'ps',
  'pgrep',
  'rg',
  'which',
  'dirname',
  'basename',
  'sed',
  'sleep',
])
  if (find(name)) fs.symlinkSync(find(name), path.join(bin, name));
fs.symlinkSync(process.execPath, path.join(bin, 'node'));

const suites = ['scenarios.mjs', 'distilling.mjs'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
const env = {
  PATH: [path.join(scratch, 'node_modules', '.bin'), bin].join(path.delimiter),
  SCRATCH: scratch,
  ONLY: process.argv.slice(2).join('|'),
};
const namespaces = ['--map-root-user', '--net', '--pid', '--fork', '--mount-proc', '--kill-child'];
const script = 'ip link set lo up && node --test-reporter=spec "$0"';
for (const suite of suites) run(find('unshare') ?? 'unshare', [...namespaces, 'sh', '-c', script, suite], { env });
