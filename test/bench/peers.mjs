import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const peerFolder = (...names) =>
  path.join(process.env.CAIRN_BENCH_PEERS ?? path.join(os.homedir(), '.cache', 'cairn-bench-peers'), ...names);

/** Installs packages outside the project, one after the other. */
export function installPeer(folder, packages, env = {}) {
  console.error(`Installing ${packages.join(', ')} in ${folder}…`);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), '{"type": "module"}');
  for (const name of packages)
    execFileSync('npm', ['install', '--prefix', folder, '--loglevel=error', name], {
      env: { ...process.env, ...env },
      stdio: ['ignore', 2, 2],
    });
}
