import { installQmd } from './qmd.mjs';
import { report } from './workbench.mjs';

export default function indexing(bench) {
  const vault = bench.vault();
  const { query, peer: wantsPeer } = bench.options;
  const qmd = wantsPeer ? installQmd() : undefined;
  const peer = (...args) => qmd && (() => bench.time(qmd.command(...args), qmd));
  const cairn =
    (...args) =>
    () =>
      bench.time(bench.cairn(vault, ...args));

  const ours = bench.timeAndMemory(bench.cairn(vault, 'index'));
  const theirs = qmd && bench.timeAndMemory(qmd.command('collection', 'add', vault, '--name', 'bench'), qmd);
  report('First index', ours.ms, 'ms', { baseline: theirs?.ms, of: qmd?.name, ratio: 0.4 });
  report('  peak memory', ours.megabytes, 'MB', { baseline: theirs?.megabytes, of: qmd?.name, limit: 500 });

  const [refresh, update] = bench.race(5, cairn('index'), peer('update'));
  report('Refresh, nothing changed', refresh, 'ms', { baseline: update, of: qmd?.name, ratio: 0.25 });

  const [search, peerSearch] = bench.race(15, cairn('search', '--no-refresh', query), peer('search', query));
  report(`search --no-refresh ${query}`, search, 'ms', { baseline: peerSearch, of: qmd?.name, ratio: 0.7 });
}
