// Installs and builds whatever is missing or out of date.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root, sourceHash } from './sources.mjs';

const read = (file) => (fs.existsSync(path.join(root, file)) ? fs.readFileSync(path.join(root, file), 'utf8') : null);

function run(doing, command) {
  console.error(`${doing}…`);
  // When npm installs from git, it passes on where it installs to, which is not where this build belongs.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_config_(?:global|prefix|local_prefix|location|dry_run)$/i.test(name),
    ),
  );
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const installed = JSON.parse(read('node_modules/.package-lock.json') ?? '{"packages":{}}').packages;
  return Object.entries(JSON.parse(read('package-lock.json')).packages).every(
    ([name, wanted]) => name === '' || wanted.optional || wanted.peer || installed[name]?.version === wanted.version,
  );
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Cairn needs Node 20.19 or newer, and this is ${process.versions.node}.`);
  process.exit(1);
}
if (!isInstalled())
  run('Installing packages', 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
if (read('dist/build-id') !== sourceHash()) run('Building Cairn', 'npm run --silent build');
