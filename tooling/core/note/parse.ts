import { readTranscript, type Transcript } from '../conversation/read.js';
import type { Finding } from '../problem.js';
import { dayInName } from '../text/dates.js';
import { withoutPrivate } from '../text/private.js';
import { stemOf, type VaultPath } from '../vault/paths.js';
import { withoutComments } from './comments.js';
import { decodeText } from './decode.js';
import { isDendronNote, logseqPageName, logseqProperties } from './dialects.js';
import { factTitle } from './fact.js';
import { asDay, asName, asNames, asTags, asText, field, uniqueNames } from './fields.js';
import { type Frontmatter, readFrontmatter } from './frontmatter.js';
import { refuseOversized } from './limits.js';
import { type PlacedLink, parseWikilink, WIKILINK } from './link.js';
import type { Properties } from './properties.js';
import { type Heading, scanMarkdown } from './scan.js';
import { roomFromPath, typeFromPath } from './types.js';

export interface Note {
  path: VaultPath;
  title: string;
  type: string;
  id: string | null;
  room: string | null;
  tags: string[];
  aliases: string[];
  /** The day that the note is about, when its frontmatter or name says so. */
  day: string | null;
  /** The day of its last change, when its frontmatter says so. */
  updated: string | null;
  published: boolean;
  summary: string;
  properties: Properties;
  /** The frontmatter's YAML, or null. */
  source: string | null;
  body: string;
  bodyLine: number;
  headings: Heading[];
  links: PlacedLink[];
  /** Wikilinks read `[[label|target]]`. */
  labelFirst: boolean;
  findings: Finding[];
  /** The imported messages, if this is a conversation. */
  transcript: Transcript | null;
}

/** To YAML, `tags: #a #b` is an empty value and a comment. */
const UNQUOTED_TAGS = /^tags?: +(#\S.*)$/im;
const WIKILINKS = new RegExp(WIKILINK.source, 'g');

/** Reads one note. Throws `SkippedNote` for a file that cannot be one. */
export function parseNote(path: VaultPath, bytes: Buffer): Note {
  refuseOversized(bytes.length);
  const { text, encoding, uncertain } = decodeText(bytes);
  const frontmatter = readFrontmatter(text);
  const { properties, source, body, bodyLine, findings } = frontmatter;
  if (uncertain) {
    const message = `not valid UTF-8; read as ${encoding}, so some characters may be wrong`;
    findings.push({ line: 1, rule: 'encoding', severity: 'warning', message });
  }

  const labelFirst = isDendronNote(properties);
  const published = field(properties, 'publish') === true;
  const transcript = field(properties, 'provider') ? readTranscript(body, bodyLine) : null;
  const scan = scanMarkdown(transcript?.ownMarkdown ?? body, bodyLine, labelFirst);
  // A title and a summary are shown in many places, so neither is taken from private text or a comment.
  const own = transcript?.ownMarkdown ?? body;
  const isPublicDiary = published && own.includes('<!-- cairn:distilled');
  const shown = isPublicDiary
    ? scanMarkdown('')
    : /<private>|%%/i.test(own)
      ? scanMarkdown(withoutComments(withoutPrivate(own, true)), bodyLine, labelFirst)
      : scan;
  const fields = source === null ? logseqProperties(body) : properties;
  const stem = stemOf(path).normalize('NFC');
  const updated = asDay(field(fields, 'updated', 'modified'));
  return {
    path,
    title:
      openText(field(fields, 'title')) ??
      titleHeading(shown.headings) ??
      factTitle(path, shown.opening) ??
      logseqPageName(path, stem),
    type: asName(field(fields, 'type')) ?? typeFromPath(path),
    id: asText(field(fields, 'id')),
    room: asName(field(fields, 'room')) ?? roomFromPath(path),
    tags: uniqueNames([
      ...asTags(field(fields, 'tags', 'tag') ?? UNQUOTED_TAGS.exec(source ?? '')?.[1]),
      ...(published ? shown : scan).tags,
    ]),
    aliases: asNames(field(fields, 'aliases', 'alias')),
    day: asDay(field(fields, 'date')) ?? dayInName(stem) ?? asDay(field(fields, 'created')) ?? updated,
    updated,
    published,
    summary: openText(field(fields, 'description', 'summary', 'desc')) ?? asText(shown.opening) ?? '',
    properties,
    source,
    body,
    bodyLine,
    headings: scan.headings,
    links: [...propertyLinks(frontmatter, labelFirst), ...scan.links].filter((link) => link.target !== ''),
    labelFirst,
    findings,
    transcript,
  };
}

const openText = (value: unknown): string | null => asText(withoutPrivate(asText(value) ?? '', true));

function titleHeading(headings: Heading[]): string | null {
  const first = headings.find((heading) => !heading.nested && heading.text !== '');
  // `## 09:30` starts an entry of a daily note; it does not name the note.
  return first && !(first.depth > 1 && /^\d\d?:\d\d\b/.test(first.text)) ? asText(first.text) : null;
}

/** Wikilinks in property values, as in `director: "[[Ridley Scott]]"`. */
function propertyLinks({ source }: Frontmatter, labelFirst: boolean): PlacedLink[] {
  if (!source?.includes('[[')) return [];
  return source.split('\n').flatMap((text, index) => {
    if (/^(?:\s*#|title:)/i.test(text)) return [];
    return [...text.matchAll(WIKILINKS)].map((match) => {
      const inner = text[match.index - 1] === "'" ? match[1]?.replaceAll("''", "'") : match[1];
      return { ...parseWikilink(inner ?? '', false, labelFirst), line: index + 2 };
    });
  });
}
