/** A link to something in the vault, as it was written. */
export interface Link {
  kind: 'wiki' | 'markdown';
  /** The note or file, without anchor or label. Empty for a place in the same note. */
  target: string;
  /** A heading, or `^id` for a block. */
  anchor: string | null;
  label: string | null;
  embed: boolean;
}

export interface PlacedLink extends Link {
  line: number;
}

export const MAX_WIKILINK_LENGTH = 1000;
/** `[[...]]` on one line, with no bracket inside. `[[1]](url)` is a Markdown link. */
export const WIKILINK = new RegExp(`\\[\\[(?![ \\t]*\\])([^[\\]\\n]{1,${MAX_WIKILINK_LENGTH}})\\]\\](?!\\()`);

const DENDRON_VAULT = /^dendron:\/\/[^/]*\//;
const EXTERNAL = /^(?:[a-z][a-z0-9+.-]*:|\/\/)/i;

/** Reads what stands between `[[` and `]]`. Dendron puts the label first, where every other tool puts it last. */
export function parseWikilink(inner: string, embed: boolean, labelFirst: boolean): Link {
  // In a table the pipe is escaped.
  const [first = '', ...rest] = inner.split(/\\?\|/).map((part) => part.trim());
  const second = rest.join('|');
  const swapped = second !== '' && (labelFirst || DENDRON_VAULT.test(second));
  const [address, label] = swapped ? [second, first] : [first, second];
  const { target, anchor } = splitAnchor(address.replace(DENDRON_VAULT, ''));
  return {
    kind: 'wiki',
    target: target.trim(),
    // Dendron embeds a range, `#start,1:#end`; the link leads to its start.
    anchor: anchor?.replace(/(?:,\d+)?:#.*$|,\d+$/, (range) => (labelFirst ? '' : range)).trim() || null,
    label: label || null,
    embed,
  };
}

/** Reads a Markdown destination. Returns null for one that leads outside the vault. */
export function parseDestination(url: string, label: string | null, embed: boolean): Link | null {
  if (url === '' || EXTERNAL.test(url)) return null;
  const { target, anchor } = splitAnchor(url);
  // `?a=b` is a query, but the question mark in `what?.md` belongs to the name.
  const path = percentDecode(target.replace(/\?[\w-]{1,60}=.*$/, ''));
  return { kind: 'markdown', target: path, anchor: anchor ? percentDecode(anchor) : null, label, embed };
}

function splitAnchor(address: string): { target: string; anchor: string | null } {
  // A `#` that ends a word, as in `C# notes` or `C#.md`, starts no anchor.
  const at = address.search(/#(?!$|#| |\.md(?:$|#))/i);
  return at < 0 ? { target: address, anchor: null } : { target: address.slice(0, at), anchor: address.slice(at + 1) };
}

export function percentDecode(text: string): string {
  if (!text.includes('%')) return text;
  try {
    return decodeURIComponent(text).replaceAll('\0', '\ufffd');
  } catch {
    return text;
  }
}

/** A wikilink by whole path, which no other note can capture. */
export function wikilink(path: string, label?: string, anchor?: string): string {
  const shown = label?.replace(/[[\]|\s]+/g, ' ').trim();
  return `[[${path.replace(/\.md$/, '')}${anchor ? `#${anchor}` : ''}${shown ? `|${shown}` : ''}]]`;
}

/** Splits `team:Note`, which may name a note of another vault. */
export function splitVault(target: string): { vault: string; rest: string } | null {
  const [, vault, rest] = /^([a-z][a-z\d_-]{0,39}):([^\s/].*)$/.exec(target.replace(/^\[\[(.*)\]\]$/, '$1')) ?? [];
  return vault && rest ? { vault, rest } : null;
}
