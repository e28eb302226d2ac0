import { iconv, wideEncoding } from '../../../core/note/decode.js';
import { Expansion } from './expansion.js';
import type { SourceFile } from './source-file.js';

const ZSTANDARD = '28b52ffd';
/** Small, so that a bomb is noticed before one push has filled the memory. */
const ZSTANDARD_STEP = 4096;

/** A file's content as UTF-8 without a byte-order mark, unpacked if it is Zstandard. */
export async function* readText(file: SourceFile, onBytes: (count: number) => void = () => {}): AsyncGenerator<Buffer> {
  let decoder: ReturnType<ReturnType<typeof iconv>['getDecoder']> | undefined;
  let isFirst = true;
  for await (let chunk of unpacked(file, onBytes)) {
    if (isFirst) {
      const wide = wideEncoding(chunk.subarray(0, chunk.length & ~1));
      decoder = wide ? iconv().getDecoder(wide) : undefined;
      if (chunk.toString('hex', 0, 3) === 'efbbbf') chunk = chunk.subarray(3);
      isFirst = false;
    }
    yield decoder ? Buffer.from(decoder.write(chunk)) : chunk;
  }
}

async function* unpacked(file: SourceFile, onBytes: (count: number) => void): AsyncGenerator<Buffer> {
  const expansion = new Expansion(file.size);
  const ready: Buffer[] = [];
  let zstandard: { push(chunk: Uint8Array, final?: boolean): void } | null | undefined;
  const collect = (bytes: Uint8Array): void => {
    expansion.add(bytes.length);
    if (bytes.length > 0) ready.push(Buffer.from(bytes));
  };
  for await (const chunk of (await file.open()) as AsyncIterable<Buffer>) {
    onBytes(chunk.length);
    if (zstandard === undefined)
      zstandard = chunk.toString('hex', 0, 4) === ZSTANDARD ? new (await import('fzstd')).Decompress(collect) : null;
    if (!zstandard) yield chunk;
    for (let at = 0; zstandard && at < chunk.length; at += ZSTANDARD_STEP) {
      zstandard.push(chunk.subarray(at, at + ZSTANDARD_STEP));
      yield* ready.splice(0);
    }
  }
  zstandard?.push(new Uint8Array(), true);
  yield* ready;
}
