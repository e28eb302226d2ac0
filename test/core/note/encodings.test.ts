import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { parseNote } from '../../../tooling/core/note/parse.js';
import { found, snapshot, vaultWith } from '../../support/files.js';

const CLEAN = '---\ntitle: Café “Müller”\ntags: [crème]\n---\n# Menü\n\nA naïve [[Link]] costs 5 €. #größe\n';
const parse = (bytes) => parseNote('a.md', Buffer.from(bytes));

test.each([
  ['a BOM', `\ufeff${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16LE', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['UTF-16BE', iconv.encode(CLEAN, 'utf-16be', { addBOM: true })],
  ['UTF-16 without a BOM', iconv.encode(CLEAN, 'utf-16le')],
  ['UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
])('%s gives the same note as the clean file', (_form, bytes) => {
  expect(parse(bytes)).toEqual(parse(CLEAN));
});

test('another code page is guessed, and the guess is reported', () => {
  const text = 'これは日本語で書かれたメモです。会議の記録を残しておきます。\n';
  expect(parse(iconv.encode(text, 'shift_jis'))).toMatchObject({ body: text, findings: [{ rule: 'encoding' }] });
});

test('one damaged byte does not garble the rest of a UTF-8 note', () => {
  const note = parse(Buffer.concat([Buffer.from('Grüße aus Köln '), Buffer.from([0xff])]));
  expect(note).toMatchObject({ body: 'Grüße aus Köln \ufffd', findings: [{ rule: 'encoding' }] });
});

test('.MD and decomposed names work like any other, and no byte changes', async () => {
  const decomposed = 'Café.md'.normalize('NFD');
  const vault = await vaultWith({
    'LOUD.MD': 'shout',
    [decomposed]: iconv.encode('crème\r\n', 'utf-16'),
    'a.md': '[[loud]] [[Café]]',
  });
  const before = snapshot(vault.root);
  expect((await vault.show('a')).links.map((link) => link.path)).toEqual(['LOUD.MD', decomposed]);
  expect(await vault.show('Café.md')).toMatchObject({ title: 'Café', backlinks: ['a.md'] });
  expect(await found(vault, 'creme')).toEqual([decomposed]);
  expect(snapshot(vault.root)).toEqual(before);
});

test.each(['utf-16le', 'utf-16be'])('Chinese in %s without a BOM is text', (encoding) => {
  expect(parse(iconv.encode('# 会议\n今天我们讨论了项目预算和时间安排', encoding)).title).toBe('会议');
});
