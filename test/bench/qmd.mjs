import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Installs the peer outside the project, once. It needs Node 22, which comes from npm too. */
export function installQmd() {
  const folder = process.env.CAIRN_BENCH_PEERS ?? path.join(os.homedir(), '.cache', 'cairn-bench-peers');
  const nodeFolder = path.join(folder, 'node_modules', 'node', 'bin');
  const qmd = path.join(folder, 'node_modules', '@tobilu', 'qmd');
  const env = { PATH: `${nodeFolder}${path.delimiter}${process.env.PATH}` };
  if (!fs.existsSync(qmd)) {
    console.error(`Installing qmd in ${folder}…`);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'package.json'), '{}');
    for (const name of ['node@22', '@tobilu/qmd']) {
      execFileSync('npm', ['install', '--prefix', folder, '--loglevel=error', name], {
        env: { ...process.env, ...env },
        stdio: ['ignore', 2, 2],
      });
    }
  }
  const { version, bin } = JSON.parse(fs.readFileSync(path.join(qmd, 'package.json'), 'utf8'));
  return {
    name: `qmd ${version}`,
    env,
    command: (...args) => [path.join(nodeFolder, 'node'), path.join(qmd, bin.qmd), ...args],
  };
}
