import * as z from 'zod';
import { webLink } from '../../../../core/conversation/markup.js';
import { count, listOf, maybe, parseEmbedded, text } from './lenient.js';

const page = z.object({ title: text, url: text });

export const citationFields = {
  content_references: listOf(z.object({ matched_text: text, alt: text, items: listOf(page) })),
  citations: listOf(z.object({ start_ix: count, end_ix: count, metadata: maybe(page) })),
};

type Citations = { [Key in keyof typeof citationFields]: z.output<(typeof citationFields)[Key]> };

const MARKER = /\ue200([^\ue200\ue201]*)\ue201/g;
const OLD_MARKER = /【[^【】†]{1,40}†[^【】]{0,200}】/g;

/**
 * Turns citation markers into links. Markers are matched by their own text, since the unit of the offsets is not
 * certain. A reference whose text is no marker, such as the single space of a sources footnote, changes nothing.
 */
export function withLinks(message: string, { content_references: references, citations }: Citations): string {
  if (!/[\ue200-\ue204【]/.test(message)) return message;
  const linkFor = (marker: string): string | undefined => {
    const reference = references.find(({ matched_text }) => matched_text === marker);
    return (
      reference?.alt ||
      reference?.items.flatMap(({ title, url }) => (url ? [`(${webLink(title, url)})`] : [])).join(' ') ||
      undefined
    );
  };
  const oldMarkers = [...message.matchAll(OLD_MARKER)].map((match) => match.index);
  return message
    .replace(OLD_MARKER, (marker, at: number) => {
      const inOrder = citations.length === oldMarkers.length ? citations[oldMarkers.indexOf(at)] : undefined;
      const source = (citations.find(({ start_ix }) => start_ix === at) ?? inOrder)?.metadata;
      return source?.url
        ? ` (${webLink(source.title, source.url)})`
        : (linkFor(marker) ?? (source?.title ? ` (${source.title})` : ''));
    })
    .replace(MARKER, (marker, inside: string) => {
      const [kind, payload] = inside.split('\ue202');
      const entity = kind === 'entity' ? parseEmbedded(payload) : undefined;
      return Array.isArray(entity) ? String(entity[1] ?? '') : (linkFor(marker) ?? '');
    })
    .replace(/[\ue200-\ue204]/g, '');
}
