import { htmlBlockEnd } from './html-block.js';
import { MAX_DEPTH, SkippedNote } from './limits.js';

/** A stretch of inline Markdown: a paragraph, a heading or a table cell. */
export interface TextBlock {
  text: string;
  line: number;
  /** 1 to 6 for a heading, 0 otherwise. */
  depth: number;
  /** Inside a quote, a list or a table. */
  nested: boolean;
}

export interface Blocks {
  blocks: TextBlock[];
  /** Destinations of `[label]: url`, by normalised label. */
  definitions: Map<string, string>;
  hasHtml: boolean;
  /** A code fence is still open at the end. */
  endsInCode: boolean;
}

/** A quote has no `indent`. A list item or footnote holds the lines indented that far. */
interface Container {
  indent?: number;
  empty?: boolean;
}

const BLOCK_START = /[-#>*+_=`~<[|:\d]/;
const LIST_MARKER = /^(?:[-*+]|(\d{1,9})[.)])(?= |$)/;
const FOOTNOTE = /^\[\^[^\s[\]]{1,999}\]: */;
const RULE = /^(?:\*[* \t]*|-[- \t]*|_[_ \t]*)$/;
const FENCE = /^(?:`{3,}(?!`)(?=[^`]*$)|~{3,})/;
const TABLE_DELIMITER_CELL = /^:?-+:?$/;
// [label]: then a bare or <bracketed> destination, then perhaps a title, and the end of the line.
const DEFINITION =
  /\[((?:[^[\]\\]|\\.){1,999})\]:[ \t]*(?:\n[ \t]*)?(?:<([^<>\n]*)>|([^\s<]\S*))(?:\s+(?:"[^"]*"|'[^']*'|\([^()]*\)))?[ \t]*(?:\n|$)/y;

export function normalizeLabel(label: string): string {
  return label.trim().replace(/\s+/g, ' ').toLowerCase();
}

/** Finds the prose in Markdown by CommonMark's block rules, leaving out code and raw HTML. Linear in the input. */
export function scanBlocks(markdown: string, firstLine: number): Blocks {
  const scanner = new BlockScanner(firstLine);
  for (const line of markdown.split('\n')) scanner.read(line.includes('\t') ? expandLeadingTabs(line) : line);
  return scanner.finish();
}

class BlockScanner {
  private readonly result: Blocks = { blocks: [], definitions: new Map(), hasHtml: false, endsInCode: false };
  private readonly containers: Container[] = [];
  private paragraph: string[] = [];
  private paragraphLine = 0;
  private fence: string | undefined;
  private htmlEnd: RegExp | undefined;
  private inTable = false;
  private line: number;
  /** What is left of the current line after the markers read so far, and the spaces before it. */
  private rest = '';
  private indent = 0;

  constructor(firstLine: number) {
    this.line = firstLine - 1;
  }

  read(text: string): void {
    this.line++;
    this.rest = text;
    this.skip(0);
    let depth = this.continueContainers();
    if (depth === this.containers.length && this.continueVerbatim()) return;
    this.fence = this.htmlEnd = undefined;

    for (let opened = this.readMarker(depth); opened; opened = this.readMarker(depth)) {
      this.close(depth);
      depth = this.containers.push(opened);
      if (depth > MAX_DEPTH) {
        throw new SkippedNote('too-deep', `quotes and lists are nested more than ${MAX_DEPTH} levels deep`, this.line);
      }
    }
    if (this.rest === '') this.close(depth);
    else if (this.indent >= 4 && this.paragraph.length === 0) this.close(depth);
    else if (this.indent >= 4 || !BLOCK_START.test(this.rest.charAt(0)) || !this.startLeaf(depth)) this.addText(depth);
  }

  finish(): Blocks {
    this.close(0);
    return { ...this.result, endsInCode: this.fence !== undefined };
  }

  private skip(characters: number): void {
    let at = characters;
    while (this.rest.charCodeAt(at) === 32) at++;
    this.indent = at - characters;
    this.rest = this.rest.slice(at);
  }

  private skipQuoteMarker(): boolean {
    if (this.indent >= 4 || !this.rest.startsWith('>')) return false;
    this.skip(1);
    this.indent = Math.max(0, this.indent - 1);
    return true;
  }

  /** How many of the open containers this line stays inside. */
  private continueContainers(): number {
    let depth = 0;
    for (const container of this.containers) {
      if (container.indent === undefined) {
        if (!this.skipQuoteMarker()) break;
      } else if (this.rest === '') {
        if (container.empty) break;
      } else {
        if (this.indent < container.indent) break;
        this.indent -= container.indent;
        container.empty = false;
      }
      depth++;
    }
    return depth;
  }

  private continueVerbatim(): boolean {
    if (this.fence !== undefined) {
      const mayClose = this.indent < 4 && this.rest.startsWith(this.fence);
      if (mayClose && /^(?:`+|~+)[ \t]*$/.test(this.rest)) this.fence = undefined;
      return true;
    }
    if (this.htmlEnd === undefined) return false;
    if (this.htmlEnd.test(this.rest)) this.htmlEnd = undefined;
    return true;
  }

  private readMarker(depth: number): Container | undefined {
    if (this.indent >= 4 || !BLOCK_START.test(this.rest.charAt(0))) return undefined;
    if (this.skipQuoteMarker()) return {};
    const footnote = FOOTNOTE.exec(this.rest);
    if (footnote) {
      this.skip(footnote[0].length);
      return { indent: 4 };
    }
    const [marker, number] = LIST_MARKER.exec(this.rest) ?? [];
    if (marker === undefined || isRule(this.rest)) return undefined;
    const empty = this.rest.slice(marker.length).trim() === '';
    const interrupts = this.paragraph.length > 0 && depth === this.containers.length;
    if (interrupts && (empty || (number !== undefined && number !== '1'))) return undefined;
    const before = this.indent;
    this.skip(marker.length);
    const gap = empty || this.indent > 4 ? 1 : this.indent;
    this.indent = Math.max(0, this.indent - gap);
    return { indent: before + marker.length + gap, empty };
  }

  /** Handles a line that is something other than running text. */
  private startLeaf(depth: number): boolean {
    const { rest } = this;
    const underParagraph = this.paragraph.length > 0 && depth === this.containers.length;
    if (underParagraph && /^(?:=+|-+)[ \t]*$/.test(rest)) {
      if (this.endParagraph(rest.startsWith('=') ? 1 : 2)) return true;
    } else if (underParagraph && this.startTable()) {
      return true;
    }
    const hashes = /^#{1,6}(?=[ \t]|$)/.exec(rest)?.[0];
    const fence = FENCE.exec(rest)?.[0];
    const htmlEnd = rest.startsWith('<') ? htmlBlockEnd(rest, underParagraph) : undefined;
    if (!hashes && !fence && !htmlEnd && !isRule(rest)) return false;
    // remark keeps a lone tag that follows a paragraph inside that paragraph's containers.
    const isLoneTag = htmlEnd !== undefined && this.paragraph.length > 0 && !htmlBlockEnd(rest, true);
    this.close(isLoneTag ? this.containers.length : depth);
    if (hashes) this.emit(withoutClosingHashes(rest.slice(hashes.length)), this.line, hashes.length);
    this.fence = fence;
    this.result.hasHtml ||= htmlEnd !== undefined;
    if (htmlEnd && !htmlEnd.test(rest)) this.htmlEnd = htmlEnd;
    return true;
  }

  private startTable(): boolean {
    if (!/^[-|: \t]+$/.test(this.rest) || !/[|:]/.test(this.rest)) return false;
    const delimiters = splitCells(this.rest);
    const header = splitCells(this.paragraph.at(-1) ?? '');
    if (delimiters.length !== header.length) return false;
    if (!delimiters.every((cell) => TABLE_DELIMITER_CELL.test(cell))) return false;
    this.paragraph.pop();
    this.endParagraph(0);
    this.inTable = true;
    for (const cell of header) this.emit(cell, this.line - 1, 0);
    return true;
  }

  private addText(depth: number): void {
    // A paragraph may go on without its containers' markers; nothing else may.
    if (this.paragraph.length === 0 && depth < this.containers.length) this.close(depth);
    if (this.inTable) {
      for (const cell of splitCells(this.rest)) this.emit(cell, this.line, 0);
      return;
    }
    if (this.paragraph.length === 0) this.paragraphLine = this.line;
    this.paragraph.push(this.rest);
  }

  private close(depth: number): void {
    this.endParagraph(0);
    this.inTable = false;
    if (this.containers.length > depth) this.containers.length = depth;
  }

  /** Returns whether any text was left once the definitions at its start were taken. */
  private endParagraph(headingDepth: number): boolean {
    if (this.paragraph.length === 0) return false;
    const text = this.paragraph.join('\n');
    this.paragraph = [];
    let start = 0;
    DEFINITION.lastIndex = 0;
    for (let match = DEFINITION.exec(text); match; match = DEFINITION.exec(text)) {
      const label = normalizeLabel(match[1] ?? '');
      if (label === '') break;
      if (!this.result.definitions.has(label)) this.result.definitions.set(label, match[2] ?? match[3] ?? '');
      this.paragraphLine += match[0].split('\n').length - 1;
      start = DEFINITION.lastIndex;
    }
    if (start < text.length) this.emit(text.slice(start), this.paragraphLine, headingDepth);
    return start < text.length;
  }

  private emit(text: string, line: number, depth: number): void {
    this.result.blocks.push({ text, line, depth, nested: this.inTable || this.containers.length > 0 });
  }
}

function isRule(text: string): boolean {
  return RULE.test(text) && text.replace(/[ \t]/g, '').length >= 3;
}

function withoutClosingHashes(heading: string): string {
  return heading
    .trimEnd()
    .replace(/[ \t]#+$/, '')
    .trim();
}

function splitCells(row: string): string[] {
  const cells = row.trim().split(/(?<!\\)\|/);
  if (cells[0] === '') cells.shift();
  if (cells.at(-1) === '') cells.pop();
  return cells.map((cell) => cell.trim());
}

/** Among markers and indentation a tab reaches the next multiple of four columns. */
function expandLeadingTabs(line: string): string {
  let added = 0;
  return line.replace(/^[-\s>*+\d.)]+/, (prefix) =>
    prefix.replace(/\t/g, (_tab, at: number) => {
      const width = 4 - ((at + added) % 4);
      added += width - 1;
      return ' '.repeat(width);
    }),
  );
}
