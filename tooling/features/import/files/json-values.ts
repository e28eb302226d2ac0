import { isUtf8 } from 'node:buffer';
import { messageOf } from '../../../core/errors.js';
import { decodeText } from '../../../core/note/decode.js';
import { LineSplitter, ObjectSplitter } from './json-splitter.js';
import type { SourceFile } from './source-file.js';
import { readText } from './text-stream.js';

export interface JsonListener {
  /** Reading goes on after a value that is broken. */
  onBroken?: (reason: string) => void;
  onBytes?: (count: number) => void;
}

export interface JsonValue {
  value: unknown;
  /** Such as `line 3` or `item 3`. */
  place: string;
}

/** OpenCode prints this before an export. */
const BANNER = /^Exporting session: *[\w-]*/;
const SAMPLE_BYTES = 1 << 16;

/** Streams the values of a file: the lines of JSON Lines, the items of an array, or one object. */
export async function* readValues(
  file: SourceFile,
  { onBroken, onBytes }: JsonListener = {},
): AsyncGenerator<JsonValue> {
  let splitter: LineSplitter | ObjectSplitter | undefined;
  let count = 0;
  function* parse(pieces: Buffer[], isRest = false): Generator<JsonValue> {
    for (const piece of pieces) {
      const place = `${splitter instanceof LineSplitter ? 'line' : 'item'} ${++count}`;
      let value: unknown;
      try {
        const text = isUtf8(piece) ? piece.toString() : decodeText(piece).text;
        if (text.trim() === '') continue;
        value = JSON.parse(text);
        // A Western word seldom has three accents in a row.
        if (!isUtf8(piece) && /[\xc0-\xff\ufffd]{3}|\ufffd|[\xa1-\xff]{4}/.test(text))
          onBroken?.(`${place} is not UTF-8, so some characters may be wrong; save it as UTF-8 and import it again`);
      } catch (error) {
        // V8's message can quote the text, which may hold a secret.
        const position = /at position \d+/.exec(messageOf(error))?.[0];
        onBroken?.(
          isRest
            ? `${place} is cut off or never closes, and nothing after its start could be read; export it again, straight to a file`
            : `${place} is not valid JSON${position ? ` (${position})` : ''}`,
        );
        continue;
      }
      yield { value, place };
    }
  }

  for await (const chunk of readText(file, onBytes)) {
    const banner = splitter ? 0 : (BANNER.exec(chunk.toString('latin1', 0, 200))?.[0].length ?? 0);
    splitter ??= splitterFor(chunk.toString('latin1', banner, SAMPLE_BYTES), file);
    yield* parse(splitter.push(chunk.subarray(banner)));
  }
  if (!splitter) throw new Error('the file is empty');
  const rest = splitter.rest();
  yield* parse([rest], true);
  if (splitter instanceof ObjectSplitter && splitter.openArrays > 0 && rest.length === 0)
    onBroken?.(`the file is cut off after item ${count - 1}`);
}

/** Lines are kept apart where possible, so that a broken one cannot swallow the next. */
function splitterFor(start: string, file: SourceFile): LineSplitter | ObjectSplitter {
  const text = start.trimStart();
  const hasRows = /\n\{"/.test(text);
  if (/^\[\s*(?:[{\]]|$)/.test(text)) return new ObjectSplitter();
  const isOneLineEach = hasRows || !text.includes('\n') || /^[^\n]*\}\s*\n/.test(text);
  if (text.startsWith('{')) return isOneLineEach && !/^\{\s*\n/.test(text) ? new LineSplitter() : new ObjectSplitter();
  if (hasRows && /\.jsonl/i.test(file.path)) return new LineSplitter();
  throw new Error('not JSON, JSON Lines, SQLite or a zip, and no mail, calendar or contacts');
}

export async function* readRows(file: SourceFile): AsyncGenerator<unknown> {
  for await (const { value } of readValues(file)) yield value;
}
