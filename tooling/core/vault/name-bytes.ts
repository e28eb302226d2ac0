// A file's name is bytes, and need not be UTF-8. Each byte that is not stands in the text as a lone surrogate.
import { isUtf8 } from 'node:buffer';

const STRAY_BYTE = /([\udc80-\udcff])/u;
const STRAY_BASE = 0xdc00;

export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  let start = 0;
  for (let at = 0; at < bytes.length; ) {
    const first = bytes[at] ?? 0;
    const length = first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    if (first < 0x80 || isUtf8(bytes.subarray(at, at + length))) at += length;
    else {
      text += bytes.toString('utf8', start, at) + String.fromCharCode(STRAY_BASE + first);
      start = ++at;
    }
  }
  return text + bytes.toString('utf8', start);
}

export function toBytes(text: string): Buffer {
  if (!STRAY_BYTE.test(text)) return Buffer.from(text);
  const parts = text.split(STRAY_BYTE);
  return Buffer.concat(
    parts.map((part, at) => Buffer.from(at % 2 ? [part.charCodeAt(0) - STRAY_BASE] : Buffer.from(part))),
  );
}

/** A path as `fs` must be given it. Names on Windows are not bytes. */
export function exactPath(path: string): string | Buffer {
  return process.platform !== 'win32' && STRAY_BYTE.test(path) ? toBytes(path) : path;
}
