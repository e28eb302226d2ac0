import { expect, test } from 'vitest';
import { exists, folderWith, read, write } from '../support/files.js';
import { addHook, BIN, bareRepository, cairn, PROJECT, run, serve } from '../support/processes.js';

test("the README's examples run as they are written", async () => {
  const [home, bin] = [folderWith({ '.gitconfig': read(process.env.HOME, '.gitconfig') }), folderWith()];
  addHook(bin, 'cairn', `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"`);
  const row = {
    type: 'user',
    uuid: 'a',
    parentUuid: null,
    sessionId: 's',
    timestamp: '2025-03-01T09:00:00Z',
    message: { role: 'user', content: 'Write the deploy checklist.' },
  };
  write(home, { '.claude/projects/shop/s.jsonl': `${JSON.stringify(row)}\n` });
  const blocks = [...read(PROJECT, 'README.md').matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block);
  // CI itself and `npm run test:installed` run the npm lines. The server would not return.
  const lines = blocks
    .join('')
    .split('\n')
    .filter((line) => !/^(?:npm|cairn serve)/.test(line));
  const script = lines.map((line) => (line.startsWith('cairn clone') ? `HOME="$OTHER"; ${line}` : line)).join('\n');
  const env = {
    HOME: home,
    OTHER: folderWith(),
    CAIRN_HOME: '',
    URL: bareRepository(),
    PATH: `${bin}:${process.env.PATH}`,
  };
  const { status, stdout, stderr } = run(home, 'sh', ['-ec', script], { env });
  expect(status, stderr).toBe(0);
  expect(stdout).toContain('Write the deploy checklist');
  expect(exists(env.OTHER, 'notes/facts')).toBe(true);
  expect(read(home, '.claude.json')).toContain('cairn');
  expect((await fetch((await serve(`${home}/notes`)).url)).status).toBe(200);
});

test('--help fits one screen', () => {
  const lines = cairn('.', ['--help']).stdout.split('\n');
  expect(lines.length).toBeLessThanOrEqual(24);
  expect(lines.filter(({ length }) => length > 80)).toEqual([]);
});

test.each([
  ['sea', 'search'],
  ['--vault job job pre', 'preset preview'],
  ['search a --li', '--limit'],
  ['search --limit ""', ''],
])('bash completes cairn %s', (typed, expected) => {
  const script = `cairn() { "${process.execPath}" "${BIN}" "$@"; }; source <(cairn completion bash)
    COMP_WORDS=(cairn ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _cairn; echo "\${COMPREPLY[*]}"`;
  expect(run('.', 'bash', ['-c', script]).stdout).toBe(`${expected}\n`);
});
