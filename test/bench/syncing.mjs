import fs from 'node:fs';
import path from 'node:path';
import { report } from './workbench.mjs';

export default function syncing(bench) {
  const git = (cwd, ...args) => bench.time(['git', ...args], { cwd });
  const [vault, plain] = [bench.vault(), bench.vault()];
  for (const cwd of [vault, plain]) {
    const remote = bench.folder('remote');
    git(remote, 'init', '--bare');
    for (const args of [
      ['init'],
      ['config', 'gc.auto', '0'],
      ['add', '--all'],
      ['commit', '-m', 'Start'],
      ['remote', 'add', 'origin', remote],
      ['push', '-u', 'origin', 'main'],
      ['gc'],
    ])
      git(cwd, ...args);
  }
  for (const args of [['init', vault], ['index'], ['sync']]) bench.time(bench.cairn(vault, ...args));

  const notes = fs
    .readdirSync(vault, { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .sort();
  const note = notes[Math.floor(notes.length / 2)];
  const edit = (root) => fs.appendFileSync(path.join(root, note), '\nAnother line.\n');

  edit(vault);
  git(vault, 'add', '--all');
  const [hook, bare] = bench.race(
    21,
    () => bench.time(['.git/hooks/pre-commit'], { cwd: vault }),
    () => bench.time([process.execPath, '-e', '0']),
  );
  report('Pre-commit hook, one note', hook, 'ms', { baseline: bare, of: 'bare Node', ratio: 5 });

  const withCairn = () => {
    edit(vault);
    return bench.time(bench.cairn(vault, 'sync'));
  };
  const withGit = () => {
    edit(plain);
    return [['add', '--all'], ['commit', '-m', 'Edit'], ['fetch'], ['merge'], ['push']].reduce(
      (ms, args) => ms + git(plain, ...args),
      0,
    );
  };
  const [ours, theirs] = bench.race(9, withCairn, withGit);
  report('Sync, one note', ours, 'ms', { baseline: theirs, of: 'plain git', ratio: 2 });
}
