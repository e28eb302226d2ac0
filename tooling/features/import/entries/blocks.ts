// Cuts a file into its messages or cards as it streams by. Text is held as Latin-1, one character a byte, until its charset is known.
import { readText, type SourceFile } from '../chats/index.js';

const MAX_BLOCK_BYTES = 64 * 1024 * 1024;

export interface Block {
  /** Null when it is over the limit. */
  text: string | null;
  number: number;
}

export const TOO_LARGE = `it is over the limit of ${MAX_BLOCK_BYTES / 2 ** 20} MB`;

/** `start` matches the line that opens a block, and has the flags g and m. What stands before the first is block 0. */
export async function* blocksOf(
  file: SourceFile,
  start: RegExp,
  onBytes?: (count: number) => void,
): AsyncGenerator<Block> {
  let pieces = [] as string[];
  let size = 0;
  let number = 0;
  let rest = '';
  function keep(text: string): void {
    size += text.length;
    if (size > MAX_BLOCK_BYTES) pieces = [];
    else pieces.push(text);
  }
  function finish(): Block {
    const block = { text: size > MAX_BLOCK_BYTES ? null : pieces.join(''), number: number++ };
    [pieces, size] = [[], 0];
    return block;
  }
  function* cut(text: string): Generator<Block> {
    let from = 0;
    for (const { index } of text.matchAll(start)) {
      keep(text.slice(from, index));
      from = index;
      yield finish();
    }
    keep(text.slice(from));
  }
  for await (const chunk of readText(file, onBytes)) {
    const text = rest + chunk.toString('latin1');
    const lastLine = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
    const whole = text.length - lastLine > 10_000 ? text.length : lastLine;
    rest = text.slice(whole);
    yield* cut(text.slice(0, whole));
  }
  yield* cut(rest);
  yield finish();
}

/** RFC 5545 and RFC 6350 may fold a line in the middle of a character, so this comes before decoding. */
export const unfolded = (text: string): string => text.replace(/\r\n?/g, '\n').replace(/\n[ \t]/g, '');

/** Enough of a file to tell its format by. */
export async function startOf(file: SourceFile): Promise<string> {
  for await (const chunk of readText({ ...file, open: () => file.open(16_000) }))
    return chunk.toString('latin1', 0, 16_000);
  return '';
}
