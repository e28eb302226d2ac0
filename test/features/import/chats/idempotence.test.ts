import fs from 'node:fs';
import { expect, test } from 'vitest';
import { at, chat, claudeCodeLog, imported, jsonl, said, sources } from '../../../support/chats.js';
import {
  exists,
  folderWith,
  found,
  listed,
  move,
  read,
  remove,
  snapshot,
  vaultWith,
  write,
} from '../../../support/files.js';
import { cairn } from '../../../support/processes.js';

const BIG = { role: 'tool', tool: { name: 'cat' }, text: 'A line of output\n'.repeat(1000).trim() };
const SHORT = chat('c', ['Question', 'Answer', BIG]);
const LONG = chat('c', ['Question', 'Answer', BIG, 'Later'], { title: 'Renamed at the source' });
const importOf = (vault, conversation, options) => vault.import([sources({ 'a.json': conversation })], options);

test('importing again changes no byte, with or without the cache, in either Unicode form', async () => {
  const folder = sources({ 'a.json': [SHORT, chat('d', ['Café'])] });
  const { vault } = await imported(folder);
  const before = snapshot(vault.root);
  expect(await vault.import([folder])).toMatchObject({ added: 0, updated: 0, unchanged: 2 });
  remove(vault.root, '.cairn');
  expect(await importOf(vault, [SHORT, chat('d', ['Café'.normalize('NFD')])])).toMatchObject({ unchanged: 2 });
  expect(snapshot(vault.root)).toEqual(before);
});

test('a deleted note comes back although its source is unchanged', async () => {
  const folder = sources({ 'a.json': SHORT });
  const { vault, note } = await imported(folder);
  remove(vault.root, note.path);
  expect(await vault.import([folder])).toMatchObject({ added: 1 });
});

test('output over 8 KB goes whole into a file beside the note', async () => {
  const { vault, note } = await imported({ 'a.json': SHORT });
  const [{ path }] = note.messages[2].attachments;
  expect(path.startsWith(note.path.replace(/\.md$/, '/'))).toBe(true);
  expect(read(vault.root, path)).toEqual(BIG.text);
  expect(note.messages[2].text).toEqual(BIG.text);
  expect(note.body.length).toBeLessThan(4000);
});

test('a conversation that grew is updated where the person put it, and keeps all that they added', async () => {
  const { vault, note } = await imported({ 'a.json': SHORT });
  const edited = read(vault.root, note.path)
    .replace('title: Chat c', '# why I kept it\ntitle: Mine\ntags: [keep]\nroom: lab')
    .replace('<!-- cairn:transcript', 'Above.\n\n$&')
    .replace('> Question\n', '$&\nUnder the question.\n')
    .replace('\nAnswer\n', '$&\nUnder the answer.\n')
    .concat('\n## Below\n');
  remove(vault.root, note.path);
  write(vault.root, { 'kept/Mine.md': `\ufeff${edited.replaceAll('\n', '\r\n')}` });
  expect(await importOf(vault, SHORT)).toMatchObject({ unchanged: 1 });
  expect(await importOf(vault, LONG)).toMatchObject({ updated: 1, notes: [{ path: 'kept/Mine.md' }] });

  const updated = await vault.show('kept/Mine.md');
  expect(await listed(vault)).toEqual(['kept/Mine.md']);
  expect(updated).toMatchObject({
    title: 'Mine',
    tags: ['keep'],
    room: 'lab',
    branches: [],
    frontmatter: { updated: at(3) },
  });
  expect(said(updated)).toEqual([
    'user: Question',
    'note: Under the question.',
    'assistant: Answer\n\nUnder the answer.',
    `cat: ${BIG.text}`,
    'assistant: Later',
  ]);
  expect(read(vault.root, 'kept/Mine.md')).toMatch(/^\ufeff---\r\n.*# why I kept it\r\n.*Above\.\r\n.*## Below\r\n$/s);
  expect((await vault.check()).problems).toEqual([]);
});

test('a title that the person left alone follows the source, and an older export shortens nothing', async () => {
  const { vault, note } = await imported({ 'a.json': SHORT });
  await importOf(vault, LONG);
  expect((await vault.show(note.path)).title).toBe('Renamed at the source');
  const before = snapshot(vault.root);
  expect(await importOf(vault, SHORT)).toMatchObject({ unchanged: 1 });
  expect(snapshot(vault.root)).toEqual(before);
});

test('what a newer version no longer has is kept apart', async () => {
  const { vault, note } = await imported({ 'a.json': chat('c', ['One', 'Two', 'Three', 'Half a sen']) });
  await importOf(
    vault,
    chat('c', ['One', { role: 'user', text: 'Three' }, { role: 'assistant', text: 'Half a sentence' }], {
      updated: at(60),
    }),
  );
  expect((await vault.show(note.path)).branches).toMatchObject([{ kind: 'dropped', messages: [{ text: 'Two' }] }]);
});

test('two devices write identical files, across time zones and however the session grew', () => {
  const rows = [
    { user: 'Late at night', timestamp: '2024-12-31T23:30:00Z' },
    { assistant: 'Reply', usage: { output_tokens: 5 } },
    { type: 'ai-title', aiTitle: 'Titled' },
  ];
  const device = (TZ, ...lengths) => {
    const root = folderWith();
    for (const length of lengths)
      cairn(root, ['--vault', '.', 'import', sources({ 'a.jsonl': claudeCodeLog('s', rows.slice(0, length)) })], {
        env: { TZ },
      });
    return snapshot(root);
  };
  const east = device('Pacific/Auckland', 3);
  expect(Object.keys(east)).toEqual([expect.stringContaining('/2024/2024-12-31 Late at night')]);
  expect(device('America/Los_Angeles', 1, 3)).toEqual(east);
});

test('a dry run reports, and writes nothing', async () => {
  const vault = await vaultWith({});
  const planned = await importOf(vault, SHORT, { dryRun: true });
  expect(snapshot(vault.root)).toEqual({});
  expect(await importOf(vault, SHORT)).toEqual({ ...planned, dryRun: false });
});

test('undo archives what one source brought, even once it is gone, and importing it again brings that back', async () => {
  const folder = sources({ 'first.json': chat('old', ['Earlier']), 'second.json': [chat('old', ['Earlier']), SHORT] });
  const { vault, notes } = await imported(folder);
  const before = snapshot(vault.root);
  move(folder, 'second.json', 'elsewhere.json');
  expect(await vault.undoImport([`${folder}/second.json`])).toMatchObject({
    archived: 1,
    notes: [{ path: `archive/${notes.c.path}` }],
  });
  expect(await found(vault, 'question')).toEqual([]);
  expect(await found(vault, 'earlier')).toEqual([notes.old.path]);
  expect(exists(vault.root, `archive/${notes.c.messages[2].attachments[0].path}`)).toBe(true);
  expect(await vault.import([`${folder}/elsewhere.json`])).toMatchObject({ added: 1, unchanged: 1 });
  expect(snapshot(vault.root)).toEqual(before);
  expect(await vault.undoImport()).toMatchObject({ archived: 1 });
});

test('undo works on a device that did not do the import', async () => {
  const folder = sources({ 'a.json': SHORT });
  const other = await vaultWith(snapshot((await imported(folder)).vault.root, 'utf8'));
  expect(await other.undoImport([folder])).toMatchObject({ archived: 1 });
});

test('ids and titles cannot choose where a note goes', async () => {
  const { vault } = await imported({
    'a.json': [chat('../../x', ['a'], { title: '../../.git/x\n: y' }), chat('2', ['b'], { title: 'CON' })],
  });
  expect(await listed(vault)).toEqual(
    Array(2).fill(expect.stringMatching(/^conversations\/demo\/2025\/2025-03-03 [^/]+\.md$/)),
  );
  const linked = await vaultWith({});
  const outside = folderWith();
  fs.symlinkSync(outside, `${linked.root}/conversations`);
  await expect(importOf(linked, SHORT)).rejects.toMatchObject({
    message: expect.stringContaining('outside the vault'),
  });
  expect(fs.readdirSync(outside)).toEqual([]);
});

test('edits inside the transcript survive: a removed secret stays removed, and remarks stay', async () => {
  const tool = { role: 'tool', tool: { name: 'ls' }, text: 'out' };
  const { vault, note } = await imported({ 'a.json': chat('c', ['It is swordfish', 'Noted', tool]) });
  const edited = read(vault.root, note.path)
    .replace('> It is swordfish', '> It is XXX')
    .replace('<!-- cairn:user', 'On top\n\n$&')
    .replace('</details>', 'In the fold\n$&');
  write(vault.root, { [note.path]: edited });
  for (const more of [['Later'], ['Later', 'Again']])
    await importOf(vault, chat('c', ['It is swordfish', 'Noted', tool, ...more]));
  const updated = await vault.show(note.path);
  expect(said(updated)).toEqual([
    'note: On top',
    'user: It is XXX',
    'assistant: Noted',
    'ls: out',
    'note: In the fold',
    'assistant: Later',
    'user: Again',
  ]);
  expect(updated.body).not.toContain('swordfish');
});

test('a change of only the token count, or a rewind at the end, is an update', async () => {
  const { vault, note } = await imported({ 'a.json': chat('c', ['Question']) });
  expect(await importOf(vault, chat('c', ['Question'], { tokens: { input: 5 } }))).toMatchObject({ updated: 1 });
  expect((await vault.show(note.path)).frontmatter.tokens.input).toBe(5);
  const log = jsonl(
    { sessionId: 'g', projectHash: 'h' },
    ...[0, 1].map((n) => ({ id: `${n}`, type: 'user', content: `Q${n}`, timestamp: at(n) })),
  );
  await importOf(vault, log);
  await importOf(vault, log + jsonl({ $rewindTo: '1' }));
  expect(await vault.show('g')).toMatchObject({
    messages: [{ text: 'Q0' }],
    branches: [{ kind: 'abandoned', messages: [{ text: 'Q1' }] }],
  });
});
