import { median, report } from './workbench.mjs';

export default async function federation(bench) {
  const [home, ...others] = Array.from({ length: 5 }, () => bench.vault());
  const { query } = bench.options;
  bench.json(home, 'index');
  for (const [at, other] of others.entries()) bench.json(home, 'vault', 'add', `other-${at}`, other);
  const search = (vault, ...flags) => bench.time(bench.cairn(vault, 'search', query, '--no-refresh', ...flags));
  const [together, apart] = bench.race(
    9,
    () => search(home, '--all'),
    () => [home, ...others].reduce((sum, vault) => sum + search(vault), 0),
  );
  report('Five vaults: the command', together, 'ms', { baseline: apart, of: 'five searches', ratio: 1.5 });

  Object.assign(process.env, bench.env);
  const { openVault } = await import('../../dist/index.js');
  const vaults = await Promise.all([home, ...others].map((folder) => openVault(folder)));
  const timed = async (vault, all) => {
    const started = performance.now();
    await vault.search(query, { all, refresh: false });
    return performance.now() - started;
  };
  const [warm, single] = [[], []];
  for (let round = 0; round < 31; round++) {
    warm.push(await timed(vaults[0], true));
    let sum = 0;
    for (const vault of vaults) sum += await timed(vault, false);
    single.push(sum);
  }
  report('Five vaults: warm', median(warm), 'ms', { baseline: median(single), of: 'five searches', ratio: 1.5 });
  await Promise.all(vaults.map((vault) => vault.close()));
}
