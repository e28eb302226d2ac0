import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openVault } from '../../dist/index.js';
import { median, report } from './workbench.mjs';

const SAVES = 200;

/** The time from a save until another process finds the new word, while `cairn watch` runs. */
export default async function watching(bench) {
  const root = bench.vault();
  const [command, ...args] = bench.cairn(root, 'watch');
  const watcher = spawn(command, args, { env: bench.env, stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    await once(watcher.stdout, 'data');
    const vault = await openVault(root);
    const { notes } = await vault.list({ refresh: false });
    const delays = [];
    for (let save = 0; save < SAVES; save++) {
      const word = `saved${save}word`;
      const started = performance.now();
      fs.appendFileSync(path.join(root, notes[Math.floor((notes.length * save) / SAVES)].path), `\n${word}\n`);
      while (
        !(await vault.search(`"${word}"`, { refresh: false })).results.length &&
        performance.now() - started < 10_000
      )
        await sleep(2);
      delays.push(performance.now() - started);
      await sleep(60);
    }
    await vault.close();
    report('Saved until searchable, median', median(delays), 'ms', { limit: 150 });
    report(`  slowest of ${SAVES}`, Math.max(...delays), 'ms', { limit: 150 });
  } finally {
    watcher.kill();
    await once(watcher, 'close');
  }
}
