// What a public site has for crawlers and feed readers.
import { escapeHtml } from './markdown/html.js';
import { lastChanged } from './pages/home.js';
import type { Scope } from './scope.js';

const FEED_ENTRIES = 30;
/** The most that one sitemap may hold. */
const MAX_URLS = 50_000;
const PROLOGUE = '<?xml version="1.0" encoding="utf-8"?>\n';

const xml = (text: string): string => escapeHtml(text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, ' '));

export function sitemap(scope: Scope, origin: string): string {
  const notes = scope.once(lastChanged).slice(0, MAX_URLS - 1);
  const entries = notes.map(
    ({ url, changed }) => `<url><loc>${xml(origin + url)}</loc><lastmod>${changed.slice(0, 10)}</lastmod></url>\n`,
  );
  return `${PROLOGUE}<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n<url><loc>${xml(origin + scope.options.base)}</loc></url>\n${entries.join('')}</urlset>\n`;
}

/** In Atom. */
export function feed(scope: Scope, origin: string, title: string): string {
  const notes = scope.once(lastChanged).slice(0, FEED_ENTRIES);
  const head = (name: string, url: string, changed = '1970-01-01'): string =>
    `<title>${xml(name)}</title><link href="${xml(origin + url)}"/><id>${xml((origin || 'urn:cairn:') + url)}</id><updated>${changed.slice(0, 10)}T00:00:00Z</updated>`;
  const entries = notes.map(
    (note) => `<entry>${head(note.title, note.url, note.changed)}<summary>${xml(note.summary)}</summary></entry>\n`,
  );
  const own = `<link rel="self" href="${xml(`${origin}${scope.options.base}feed.xml`)}"/><author><name>${xml(title)}</name></author>`;
  return `${PROLOGUE}<feed xmlns="http://www.w3.org/2005/Atom">\n${head(title, scope.options.base, notes[0]?.changed)}${own}\n${entries.join('')}</feed>\n`;
}
