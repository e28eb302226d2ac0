import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { isCiphertext, UNLOCK } from '../git/git-crypt.js';
import { countLineFeeds } from '../text/lines.js';
import { SkippedNote } from './limits.js';

export interface Decoded {
  /** With LF line ends and no byte-order mark. */
  text: string;
  encoding: string;
  /** The encoding is a statistical guess, or some bytes fit none. */
  uncertain: boolean;
}

const BYTE_ORDER_MARKS: [encoding: string, hex: string][] = [
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];
/** As much as git reads to tell text from binary. */
const SAMPLE_LENGTH = 8000;

// Few notes need these two, and their tables are slow to load.
const load = createRequire(import.meta.url);
export const iconv = (): typeof import('iconv-lite') => load('iconv-lite');
const chardet = (): typeof import('chardet') => load('chardet');

/** Turns a file's bytes into text, whatever editor saved it. Throws `SkippedNote` for binary content. */
export function decodeText(bytes: Buffer): Decoded {
  if (isCiphertext(bytes)) throw new SkippedNote('binary', `it is encrypted; ${UNLOCK}`);
  const wide = wideEncoding(bytes);
  if (!wide) refuseBinary(bytes.toString('latin1', 0, SAMPLE_LENGTH));
  const { encoding, uncertain } = wide ? { encoding: wide, uncertain: false } : narrowEncoding(bytes);
  const raw = encoding === 'utf-8' ? bytes.toString() : iconv().decode(bytes, encoding);
  if (wide) refuseBinary(raw.slice(0, SAMPLE_LENGTH));
  let text = raw.replace(/^\ufeff+/, '');
  if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  if (text.includes('\0')) text = text.replaceAll('\0', '\ufffd');
  return { text, encoding, uncertain };
}

/** UTF-16 or UTF-32, if the start of a file shows either. */
export function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([, hex]) => start.startsWith(hex));
  if (marked) return marked[0];
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  if (bytes.length % 2 !== 0 || !sample.includes(0)) return undefined;
  // Unmarked UTF-16 reads as text in one byte order, with some ASCII among it.
  const readsAsText = (units: Buffer): boolean => {
    const text = units.toString('utf16le').replace(/[\ud800-\udbff]$/, '');
    return /[\n ]|^[!-~]+$/.test(text) && !/[^\P{Cc}\t\n\r]|\p{Cs}|\p{Cn}/u.test(text);
  };
  if (readsAsText(sample)) return 'utf-16le';
  return readsAsText(Buffer.from(sample).swap16()) ? 'utf-16be' : undefined;
}

function narrowEncoding(bytes: Buffer): Omit<Decoded, 'text'> {
  if (isUtf8(bytes)) return { encoding: 'utf-8', uncertain: false };
  const sample = bytes.subarray(0, 1 << 20);
  const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const asUtf8 = sample.toString();
  if (count(asUtf8, /[\u0080-\ufffc]/g) > count(asUtf8, /\ufffd/g)) return { encoding: 'utf-8', uncertain: true };
  // Western text has lone accented letters. Long runs of high bytes mean another alphabet.
  const asLatin = sample.toString('latin1');
  const inRuns = count(asLatin, /[\x80-\xff]{4}/g) * 4;
  const guess = inRuns >= 8 && inRuns > count(asLatin, /[\x80-\xff]/g) / 3 ? chardet().detect(sample) : null;
  if (guess && iconv().encodingExists(guess)) return { encoding: guess.toLowerCase(), uncertain: true };
  return { encoding: 'windows-1252', uncertain: false };
}

function refuseBinary(sample: string): void {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what is counted
  const controls = sample.match(/[\x01-\x08\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  if (sample.includes('\0') || controls > Math.max(2, sample.length / 20)) {
    throw new SkippedNote('binary', 'the content is binary, not text');
  }
}

/** Saves `text` the way `original` was saved: with its encoding, byte-order mark and line ends. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const { encoding } = decodeText(original);
  const before = encoding === 'utf-8' ? original.toString() : iconv().decode(original, encoding, { stripBOM: false });
  const whole =
    (before.startsWith('\ufeff') ? '\ufeff' : '') + (before.includes('\r') ? withLineEndsOf(before, text) : text);
  if (encoding === 'utf-8') return Buffer.from(whole);
  const bytes = iconv().encode(whole, encoding, { addBOM: false });
  // An old code page may lack a character. Losing it would be worse than changing the encoding.
  return iconv().decode(bytes, encoding, { stripBOM: false }) === whole ? bytes : Buffer.from(whole);
}

/** While the number of lines is the same, each keeps its own end, so that a file with mixed ends stays as it was. */
function withLineEndsOf(original: string, text: string): string {
  const ends = original.match(/\r\n?|\n/g) ?? [];
  const isAligned = ends.length === countLineFeeds(text);
  let line = 0;
  return text.replace(/\n/g, () => ends[isAligned ? line++ : 0] ?? '\n');
}

/** Null for binary content, and for text that could not be saved again without loss. */
export function decodeLosslessly(bytes: Buffer): string | null {
  try {
    const { text, uncertain } = decodeText(bytes);
    return uncertain || (text.includes('\ufffd') && !encodeLike(bytes, text).equals(bytes)) ? null : text;
  } catch (error) {
    if (error instanceof SkippedNote) return null;
    throw error;
  }
}
