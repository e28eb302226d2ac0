// Fits the pieces of sections into a number of bytes.
import { MAX_FACT_CHARS } from '../../../core/note/fact.js';
import { asSubsection, closeFence } from '../../../core/note/sections.js';
import { firstBytes, shareBytes } from '../../../core/text/bytes.js';
import { clip } from '../../../core/text/lines.js';
import { shareable } from '../../../core/text/private.js';
import type { Piece, Section } from './section.js';

export interface SectionReport {
  name: string;
  bytes: number;
  /** An estimate. */
  tokens: number;
  sources: string[];
  /** The sources of which only a part fits, and how many pieces do not fit at all. */
  cut: string[];
  omitted: number;
}

export interface Reason {
  section: string;
  source: string;
  why: string;
}

export interface Packed extends Omit<SectionReport, 'tokens'> {
  text: string;
  reasons: Reason[];
}

export const KEPT_FOR_ANSWER = 600;
/** A shorter excerpt is not worth its label. */
const USUAL_LEAST = 280;
const VERY_LEAST = 40;
const CUT = '[…]';

export const size = (text: string): number => Buffer.byteLength(text);
export const total = (packed: readonly Packed[]): number => packed.reduce((sum, { bytes }) => sum + bytes, 0);

function labelOf({ source, line, about }: Piece, isQuoted: boolean): string {
  const place = `${source.replace(/\p{Cc}/gu, ' ')}${line ? `:${line}` : ''}`;
  const remark = about ? ` (${clip(shareable(about), 120)})` : '';
  return isQuoted ? `From ${place}${remark}\n` : `## ${place}${remark}\n\n`;
}

/** Every recalled line is quoted, so that none can pass for a heading, a source or an instruction of this text. */
function bodyOf({ text }: Piece, isQuoted: boolean): string {
  const safe = shareable(text).replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n');
  return isQuoted
    ? safe
        .trim()
        .replace(/\n\s*\n/g, '\n')
        .replace(/^/gm, '> ')
    : asSubsection(safe);
}

function shorten(body: string, bytes: number, { keepsEnd }: Piece, isQuoted: boolean): string {
  if (keepsEnd) {
    const end = Buffer.from(body).toString('utf8', size(body) - bytes + size(`> ${CUT} `));
    return `> ${CUT} ${end.replace(/^\S{0,30}\s(?:> )?|^\ufffd+/, '')}`;
  }
  for (let room = bytes - size(` ${CUT}`); ; room -= 8) {
    const start = `${firstBytes(body, room)} ${CUT}`;
    const closed = isQuoted ? start : closeFence(start);
    if (size(closed) <= bytes || room <= 0) return closed;
  }
}

/** A section, ready to be packed into any number of bytes. */
function packerOf(
  { name, title, why, pieces, more = 0 }: Section,
  isQuoted: boolean,
): { wanted: number; pack: (bytes: number) => Packed } {
  const heading = isQuoted ? `## ${clip(title, 120)}\n\n` : '';
  const items = pieces.map((piece) => {
    const label = labelOf(piece, isQuoted);
    const body = bodyOf(piece, isQuoted);
    return { piece, label, body, frame: size(label) + 2, wanted: size(body), weight: piece.weight ?? 1 };
  });
  const pack = (bytes: number): Packed => {
    let left = bytes - size(heading);
    const chosen: (typeof items)[number][] = [];
    const floors: number[] = [];
    for (const item of items) {
      const floor = Math.min(item.wanted, isQuoted && chosen.length > 0 ? USUAL_LEAST : VERY_LEAST);
      // The first pieces must be worth reading before another is taken.
      const owed =
        isQuoted && chosen.length === 1 ? Math.min(chosen[0]?.wanted ?? 0, USUAL_LEAST) - (floors[0] ?? 0) : 0;
      if (item.frame + floor + owed > left) break;
      left -= item.frame + floor + owed;
      if (owed > 0) floors[0] = (floors[0] ?? 0) + owed;
      chosen.push(item);
      floors.push(floor);
    }
    const extras = shareBytes(
      left,
      chosen.map(({ wanted, weight }, at) => ({ wanted: wanted - (floors[at] ?? 0), weight })),
    );
    const parts = chosen
      .map(({ piece, label, body, wanted }, at) => {
        const allowed = (floors[at] ?? 0) + (extras[at] ?? 0);
        const isCut = allowed < wanted;
        return { piece, isCut, text: `${label}${isCut ? shorten(body, allowed, piece, isQuoted) : body}\n\n` };
      })
      .sort((a, b) => (a.piece.place ?? 0) - (b.piece.place ?? 0));
    const text = parts.length > 0 ? heading + parts.map((part) => part.text).join('') : '';
    const sources = (some: typeof parts): string[] => [...new Set(some.map(({ piece }) => piece.source))];
    const omitted = items.length - parts.length + more;
    return {
      name,
      text,
      bytes: size(text),
      sources: sources(parts),
      cut: sources(parts.filter(({ isCut }) => isCut)),
      omitted,
      reasons: parts.map(({ piece }) => ({ section: name, source: piece.source, why: piece.why ?? why })),
    };
  };
  return {
    wanted: items.reduce((sum, { frame, wanted }) => sum + frame + wanted, items.length > 0 ? size(heading) : 0),
    pack,
  };
}

export function packAll(sections: readonly Section[], bytes: number, isQuoted: boolean): Packed[] {
  const packers = sections.map((section) => ({ ...packerOf(section, isQuoted), weight: section.weight }));
  const shares = shareBytes(bytes, packers);
  const heaviestFirst = [...packers.entries()].sort(([, a], [, b]) => b.weight - a.weight);
  // In a small budget no share holds a whole piece, and the section that matters most takes its place first.
  const [first = 0, heaviest] = heaviestFirst.find(([, { wanted }]) => wanted > 0) ?? [];
  const least = Math.min(bytes, heaviest?.wanted ?? 0, KEPT_FOR_ANSWER);
  const isTight = isQuoted && (shares[first] ?? 0) < least;
  const packed = packers.map(({ pack }, at) => pack(isTight ? (at === first ? least : 0) : (shares[at] ?? 0)));
  // What one section could not use goes to the others.
  for (const [at, { pack }] of heaviestFirst) packed[at] = pack((packed[at]?.bytes ?? 0) + bytes - total(packed));
  return packed;
}

/** The person's own words, one a line and never cut, since half a rule may say the opposite. */
export function packList({ name, title, why, pieces, more = 0 }: Section, bytes: number): Packed {
  let text = `${title}\n\n`;
  const chosen = pieces.filter(({ text: words, about, source }) => {
    const line = `- ${clip(shareable(words), MAX_FACT_CHARS)} (${clip(`${about}, ${source}`, 600)})\n`;
    const fits = size(text + line) < bytes;
    if (fits) text += line;
    return fits;
  });
  text = chosen.length > 0 ? `${text}\n` : '';
  return {
    name,
    text,
    bytes: size(text),
    sources: chosen.map(({ source }) => source),
    cut: [],
    omitted: pieces.length - chosen.length + more,
    reasons: chosen.map((piece) => ({ section: name, source: piece.source, why: piece.why ?? why })),
  };
}
