import { openVault } from '../../dist/index.js';
import { median, report } from './workbench.mjs';

const ROUNDS = 15;

export default async function searching(bench) {
  const root = bench.vault();
  process.env.CAIRN_HOME = bench.env.CAIRN_HOME;
  const vault = await openVault(root);
  await vault.index();
  for (const query of bench.options.queries) {
    const times = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const started = performance.now();
      await vault.search(query, { refresh: false });
      times[0].push(performance.now() - started);
      times[1].push(bench.time(['sh', '-c', 'rg -il -- "$0" "$1"; [ $? -le 1 ]', query, root]));
    }
    report(`Warm search, ${query}`, median(times[0]), 'ms', {
      baseline: median(times[1]),
      of: 'rg -il',
      ratio: query.includes(' ') ? undefined : 0.2,
    });
  }
  await vault.close();
}
