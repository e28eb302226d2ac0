import fs from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith, read, vaultWith } from '../support/files.js';
import { PROJECT } from '../support/processes.js';

/** Each package's name, with the text under its heading. */
const noticesIn = (text) =>
  text.split(/^-{80}\n\n/m).map((notice) => ({ name: notice.split(' ', 1)[0], text: notice.replace(/^.*/, '') }));

const notices = noticesIn(read(PROJECT, 'dist/THIRD-PARTY-LICENSES'));
const names = notices.map(({ name }) => name);

test('every package that a bundle names has a notice', () => {
  const bundles = fs.readdirSync(`${PROJECT}dist`, { recursive: true }).filter((file) => /\.c?js$/.test(file));
  // esbuild leaves each module's path in a comment, or as the name of its wrapper.
  const modulePath =
    /(?:^\/\/ |")(?:node_modules\/[^\s"]+\/)?node_modules\/((?:@[\w.-]+\/)?[\w.-]+)\/[^\s"]+\.[cm]?js(?:$|"\()/gm;
  const bundled = new Set(
    bundles.flatMap((file) => [...read(`${PROJECT}dist`, file).matchAll(modulePath)].map(([, name]) => name)),
  );
  expect(bundled.size).toBeGreaterThan(100);
  expect([...bundled].filter((name) => !names.includes(name))).toEqual([]);
});

test('so has what comes inlined in Astro and in Mermaid', () => {
  expect(names).toEqual(
    expect.arrayContaining(['astro', 'cookie', 'devalue', 'clsx', 'unstorage', 'destr', 'dompurify']),
  );
});

test('every notice has the text of a licence', () => {
  const isLicence = /permission|licensed under|terms and conditions|redistribution|public domain|waive|Mozilla Public/i;
  expect(notices.filter(({ text }) => text.length < 400 || !isLicence.test(text)).map(({ name }) => name)).toEqual([]);
});

test('a built site carries the notices of its scripts', async () => {
  const out = folderWith();
  await (await vaultWith({ 'a.md': '---\npublish: true\n---\nA' })).buildSite({ out, public: true });
  const carried = noticesIn(read(out, 'assets/LICENSES.txt')).map(({ name }) => name);
  expect(carried).toEqual(expect.arrayContaining(['d3-force', 'd3-quadtree', 'lunr', 'temml', 'mermaid', 'dompurify']));
  expect(read(out, 'assets/graph.js')).toContain('LICENSES.txt');
});
