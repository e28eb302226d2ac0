// A note's text for an edit, and the bytes to save afterwards.

import { CairnError } from '../errors.js';
import { attributesMention } from '../git/attribute-files.js';
import { isCiphertext, UNLOCK } from '../git/git-crypt.js';
import { findRepository } from '../git/repository.js';
import type { DiskPath, VaultPath } from '../vault/paths.js';
import { decodeLosslessly, encodeLike, iconv } from './decode.js';

export interface Editable {
  text: string;
  /** The note in an encoding that `parseNote` cannot mistake. */
  readable: Buffer;
  encode(text: string): Buffer;
}

export function editable(root: DiskPath, path: VaultPath, bytes: Buffer): Editable {
  if (isCiphertext(bytes)) throw new CairnError('unreadable', `${path} is encrypted; ${UNLOCK}.`);
  const declared = declaredEncoding(root, path);
  const readable = declared ? Buffer.from(iconv().decode(bytes, declared)) : bytes;
  const text = decodeLosslessly(readable);
  if (text === null || (declared && !iconv().encode(readable.toString(), declared).equals(bytes)))
    throw new CairnError(
      'unreadable',
      `${path} is in no encoding that Cairn could save it in again. Save it as UTF-8.`,
    );
  return { text, readable, encode: (edited) => inEncoding(path, encodeLike(readable, edited), declared) };
}

export const encodeNew = (root: DiskPath, path: VaultPath, text: string): Buffer =>
  inEncoding(path, Buffer.from(text), declaredEncoding(root, path));

function inEncoding(path: VaultPath, bytes: Buffer, encoding: string | undefined): Buffer {
  if (encoding === undefined) return bytes;
  const encoded = iconv().encode(bytes.toString(), encoding);
  if (iconv().decode(encoded, encoding) === bytes.toString()) return encoded;
  throw new CairnError(
    'invalid',
    `${path} is kept in ${encoding}, by .gitattributes, and that lacks a character of the new text.`,
  );
}

/** A code page that git converts from. It cannot be guessed, where UTF-16 and UTF-32 can. git is asked only if a file mentions one. */
function declaredEncoding(root: DiskPath, path: VaultPath): string | undefined {
  const name = 'working-tree-encoding';
  const repository = findRepository(root);
  if (!repository || !attributesMention(repository.top, [repository.prefix + path], name)) return undefined;
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { stdout } = spawnSync('git', ['check-attr', '-z', name, '--', path], { cwd: root, windowsHide: true });
  const value = String(stdout).split('\0')[2] ?? '';
  return !/^utf/i.test(value) && iconv().encodingExists(value) ? value : undefined;
}
