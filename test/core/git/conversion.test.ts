import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withConverter } from '../../../tooling/core/git/checked-out.js';
import { listTree } from '../../../tooling/core/git/objects.js';
import { requireRepository } from '../../../tooling/core/git/repository.js';
import { attributesLine, filtersOf, ignoredAmong, ignoreLine } from '../../../tooling/core/git/rules.js';
import { ScratchTree } from '../../../tooling/core/git/scratch-tree.js';
import { fromBytes, toBytes } from '../../../tooling/core/vault/name-bytes.js';
import { folderWith, read, remove, write } from '../../support/files.js';
import { commitAll, git } from '../../support/processes.js';

test('any bytes survive as a name, and UTF-8 reads as it is', () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.string({ unit: 'binary' }), (stray, text) => {
      const bytes = Buffer.concat([Buffer.from(text), stray, Buffer.from(text)]);
      expect(toBytes(fromBytes(bytes))).toEqual(bytes);
      expect(fromBytes(Buffer.from(text))).toBe(text);
    }),
  );
});

test('a rule that is written for a path matches it, and not its neighbour', async () => {
  const root = folderWith();
  git(root, 'init');
  const names = ['a b.md', 'a*.md', '[x].md', '#1.md', '!x.md', ':x.md', 'q"q.md', 'back\\slash.md', 'end ', 'ü/é.md'];
  write(root, {
    '.gitignore': names.map(ignoreLine).join('\n'),
    '.gitattributes': names.map((name) => attributesLine(name, 'filter=seal')).join('\n'),
  });
  const asked = [...names, 'ab.md', 'x.md', 'sub/a b.md'];
  expect([...(await ignoredAmong(root, asked)).keys()]).toEqual(names);
  expect([...(await filtersOf(root, asked)).keys()]).toEqual(names);
});

test("a commit's files are converted by its own attributes, and a filter runs at the top of the repository", async () => {
  const root = folderWith({
    '.gitattributes': '/diary/* filter=seal\n*.txt eol=crlf\n',
    'seal.sh': 'case $1 in *bad*) [ $2 = clean ] || exit 1 ;; esac; tr a-z n-za-m',
    'diary/a.md': 'lake\n',
    'diary/bad.md': 'lake\n',
    'b.txt': 'one\n',
  });
  git(root, 'init');
  for (const direction of ['clean', 'smudge'])
    git(root, 'config', `filter.seal.${direction}`, `sh seal.sh %f ${direction}`);
  commitAll(root);
  remove(root, '.gitattributes');
  const entries = await listTree(root, 'HEAD');
  await withConverter(requireRepository(root), async (converter) => {
    const tree = await ScratchTree.of(converter, 'HEAD');
    const { folder, failures } = await tree.unpack(entries);
    expect(read(folder, 'diary/a.md')).toBe('lake\n');
    expect(fs.readFileSync(`${folder}/b.txt`, 'utf8')).toBe('one\r\n');
    expect([...failures.keys()]).toEqual(['diary/bad.md']);
    const id = await tree.write('diary/a.md', entries.get('diary/a.md'), Buffer.from('sea\n'));
    expect(git(root, 'cat-file', 'blob', id)).toBe('frn');
  });
});
