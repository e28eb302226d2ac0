import { expect, test } from 'vitest';
import { chat, imported } from '../../support/chats.js';
import { exists, move, read, remove, vaultWith, write } from '../../support/files.js';

test("a room's context is derived from the notes that join it", async () => {
  const { vault, notes } = await imported(
    {
      'chats.json': [
        chat('a', ['Why do retries pile up?', 'They need jitter. See [[x]].']),
        chat('b', ['And the timeout?']),
      ],
    },
    { 'Plan.md': '# Plan\r\n\r\n- [x] Done\r\n- [ ] Add jitter\r\n\r\n```\r\n- [ ] code\r\n```\r\n' },
  );
  await vault.createRoom('Backend', { instructions: 'Measure first.' });
  for (const note of ['Plan', notes.a.path, notes.b.path]) await vault.assignRoom(note, 'backend');
  expect(read(vault.root, 'Plan.md')).toMatch(/^---\r\nroom: Backend\r\n---\r\n\r\n# Plan\r\n/);
  const locus = await vault.createLocus({ title: 'Retries need jitter', from: 'a', tags: ['queues'] });
  expect(locus).toMatchObject({ path: 'loci/Retries need jitter.md', room: 'Backend', source: notes.a.path });
  await vault.createLocus({ title: 'a', body: 'A namesake.' });
  expect((await vault.createLocus({ title: 'Again', from: 'a' })).source).toBe(notes.a.path);
  for (const name of ['a', 'Again']) remove(vault.root, `loci/${name}.md`);
  const shown = await vault.show(locus.path);
  expect(shown.body).toContain('> They need jitter.');
  expect(shown.links[0]).toMatchObject({ path: notes.a.path, anchor: 'message-2' });

  expect(await vault.room('backend')).toMatchObject({
    instructions: 'Measure first.',
    loci: [{ title: 'Retries need jitter' }],
    conversations: [{ title: 'Chat a' }, { title: 'Chat b' }],
    threads: [
      { kind: 'task', text: 'Add jitter', line: 8 },
      { kind: 'unanswered', text: 'And the timeout?' },
    ],
  });
  expect(read(vault.root, '.cairn/products/rooms/Backend.md')).toContain('- [ ] Add jitter (Plan.md:8)');
  expect((await vault.rooms()).rooms).toMatchObject([{ name: 'Backend', notes: 4 }]);
  await vault.assignRoom('Plan', null);
  expect((await vault.room('backend')).threads).toHaveLength(1);
});

test('mistakes are named', async () => {
  const vault = await vaultWith({
    'a.md': '---\ntitle: open\n\ntext',
    'b.md': 'b',
    'pages/c.md': 'title:: C\n\n- text',
    'rooms/garden/ROOM.md': '',
  });
  await expect(vault.assignRoom('b', 'gardn')).rejects.toThrow(/The rooms are: garden/);
  await expect(vault.createRoom('Garden')).rejects.toMatchObject({ code: 'exists' });
  await expect(vault.createRoom('../out')).rejects.toMatchObject({ code: 'usage' });
  await expect(vault.assignRoom('a', 'garden')).rejects.toThrow(/no closing ---/);
  await expect(vault.createLocus({ from: 'b' })).rejects.toThrow(/not an imported conversation/);
  await vault.assignRoom('c', 'garden');
  expect(await vault.show('c')).toMatchObject({
    title: 'C',
    room: 'garden',
    body: 'title:: C\nroom:: garden\n\n- text',
  });
});

test('folder indexes follow additions, moves and removals', async () => {
  const vault = await vaultWith({
    'a/one.md': '# One\n\nThe first.',
    'a/two.md': 'Second',
    'a/b/three.md': '3',
    'top.md': 't',
  });
  const index = (name) => read(vault.root, `.cairn/products/folders/${name}.md`);
  await vault.index();
  expect(index('a')).toBe(
    '# a/\n\n## Folders\n\n- b/\n\n## Notes\n\n- one.md: **One** · The first.\n- two.md: **two** · Second\n',
  );
  move(vault.root, 'a/b/three.md', 'c/three.md');
  write(vault.root, { 'c/four.md': '4' });
  await vault.index();
  expect(index('a')).not.toContain('b/');
  expect(index('c')).toContain('four.md');
  expect(index('_top')).toContain('- c/');
  remove(vault.root, 'a');
  await vault.index({ rebuild: true });
  expect(exists(vault.root, '.cairn/products/folders/a.md')).toBe(false);
});
