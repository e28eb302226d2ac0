import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exists, read, remove, snapshot, write } from '../../support/files.js';
import { CRYPT, encryptedDevices, everythingIn } from '../../support/filters.js';
import { killedAt } from '../../support/kill.js';
import { git, run } from '../../support/processes.js';

const HISTORIES = Number(process.env.CAIRN_TEST_HISTORIES ?? 2);
const PATHS = [
  'diary/a.md',
  'diary/b.png',
  'work/pay.md',
  'work/scan.png',
  'work/open.md',
  'work/reviews/r.md',
  'scratch.md',
  'later/l.md',
  'open.md',
];

const step = fc.record({
  device: fc.nat(1),
  kind: fc.constantFrom(
    ...'write write write write write write sync sync sync sync kill move folder restore resolve delete encrypt unignore'.split(
      ' ',
    ),
  ),
  pick: fc.nat(1000),
});

/** As git sees it on that device, at that moment. */
const isProtected = (root, path) =>
  git(root, 'check-attr', 'filter', '--', path).endsWith('git-crypt') ||
  run(root, 'git', ['check-ignore', '-q', '--', path]).status === 0;

async function play(steps) {
  const { laptop, desktop, remote } = await encryptedDevices({
    '.gitattributes': `/diary/** ${CRYPT}\n/work/pay.md ${CRYPT}\n/work/scan.png ${CRYPT}\n`,
    '.gitignore': '.cairn/\n.cairn-*.tmp\n/work/reviews/\n',
    'diary/a.md': 'Start\n',
    'work/pay.md': 'Start\n',
  });
  write(desktop.root, { '.git/info/exclude': '/scratch.md\n' });
  const secrets = [];
  // A refusal is as good as a success here.
  const attempt = (promise) =>
    promise.catch((error) =>
      expect(error.code, error.stack).toMatch(/^(?:blocked|conflict|exists|not-found|usage|unsafe-output)$/),
    );
  for (const [n, { device, kind, pick }] of steps.entries()) {
    const vault = [laptop, desktop][device];
    const { root } = vault;
    const files = Object.keys(snapshot(root)).filter((path) => /\.(?:md|png)$/.test(path) && !path.includes('CONTEXT'));
    const file = files[pick % files.length];
    if (kind === 'write') {
      const path = (pick % 3 === 0 && file) || PATHS[pick % PATHS.length];
      const text = isProtected(root, path) ? `secret-${n}-text` : `open-${n}-text`;
      if (text.startsWith('secret')) secrets.push(text);
      write(root, {
        [path]: path.endsWith('.png') ? `\0${text}` : `${exists(root, path) ? read(root, path) : ''}${text}\n`,
      });
    }
    if (kind === 'kill') {
      write(root, { [`${n}.md`]: `${n}\n` });
      await killedAt(root, ['sync'], {
        step: /^start git |^write /,
        nth: 1 + (pick % 110),
        orAt: /^start git .*\bpush\b/,
        afterMs: 3,
      });
    }
    if (kind === 'sync') await vault.sync();
    if (kind === 'move' && file) await attempt(vault.move(file, `moved/${n}${file.slice(file.lastIndexOf('.'))}`));
    if (kind === 'folder') await attempt(vault.move(['work', 'diary', 'moved'][pick % 3], `folder${n}`));
    if (kind === 'restore' && file) await attempt(vault.restore(file));
    if (kind === 'delete' && file) remove(root, file);
    if (kind === 'resolve')
      for (const path of new Set((await vault.conflicts()).conflicts.map((conflict) => conflict.path)))
        await attempt(vault.resolve(path, { keep: ['current', 'other', 'both'][pick % 3] }));
    if (kind === 'encrypt') fs.appendFileSync(`${root}/.gitattributes`, `/later/** ${CRYPT}\n`);
    // Its own files the person would be sharing on purpose.
    if (kind === 'unignore' && !exists(root, 'work/reviews'))
      write(root, { '.gitignore': read(root, '.gitignore').replace('/work/reviews/\n', '') });
  }
  for (const vault of [laptop, desktop, laptop, desktop]) await vault.sync();
  const stored = everythingIn(remote);
  expect(secrets.filter((text) => stored.includes(text))).toEqual([]);
  return secrets.length;
}

test(
  'no text that was ever ignored or encrypted is in the remote in the clear',
  async () => {
    let secrets = 0;
    for (const [n, steps] of fc
      .sample(fc.noBias(fc.array(step, { minLength: 50, maxLength: 50 })), HISTORIES)
      .entries())
      secrets += await play(steps).catch((error) =>
        Promise.reject(Object.assign(error, { message: `history ${n}: ${error.message}` })),
      );
    expect(secrets).toBeGreaterThan(0);
    if (process.env.CAIRN_TEST_HISTORIES) console.log({ secrets });
  },
  120_000 + HISTORIES * 40_000,
);
