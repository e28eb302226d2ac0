import { refuseHugeValue } from './source-file.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LINE_FEED = 0x0a;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

/** Cuts a stream of bytes into pieces for `JSON.parse`, which is many times faster than a streaming parser. */
export abstract class Splitter {
  private held: Buffer[] = [];
  private heldBytes = 0;

  abstract push(chunk: Buffer): Buffer[];

  /** What is left when the stream ends. */
  rest(): Buffer {
    return this.release(Buffer.alloc(0));
  }

  protected hold(part: Buffer): void {
    this.heldBytes += part.length;
    refuseHugeValue(this.heldBytes);
    this.held.push(part);
  }

  protected release(last: Buffer): Buffer {
    const piece = this.held.length === 0 ? last : Buffer.concat([...this.held, last]);
    this.held = [];
    this.heldBytes = 0;
    return piece;
  }
}

export class LineSplitter extends Splitter {
  push(chunk: Buffer): Buffer[] {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
      lines.push(this.release(chunk.subarray(start, end)));
      start = end + 1;
    }
    this.hold(chunk.subarray(start));
    return lines;
  }
}

/** Finds the outermost objects: the items of an array, or objects that follow one another. */
export class ObjectSplitter extends Splitter {
  private depth = 0;
  private inString = false;
  private escaped = false;
  /** Arrays around the objects that have not been closed. */
  openArrays = 0;

  push(chunk: Buffer): Buffer[] {
    const objects: Buffer[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      if (this.inString) {
        at = this.stringEnd(chunk, at);
        continue;
      }
      const byte = chunk[at];
      if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_BRACE && this.depth++ === 0) start = at;
      else if (byte === CLOSE_BRACE && this.depth > 0 && --this.depth === 0)
        objects.push(this.release(chunk.subarray(start, at + 1)));
      else if (this.depth === 0) this.openArrays += Number(byte === OPEN_BRACKET) - Number(byte === CLOSE_BRACKET);
    }
    if (this.depth > 0) this.hold(chunk.subarray(start));
    return objects;
  }

  private stringEnd(chunk: Buffer, from: number): number {
    let at = this.escaped ? from + 1 : from;
    while (at < chunk.length && chunk[at] !== QUOTE) at += chunk[at] === BACKSLASH ? 2 : 1;
    this.escaped = at > chunk.length;
    this.inString = at >= chunk.length;
    return at;
  }
}
