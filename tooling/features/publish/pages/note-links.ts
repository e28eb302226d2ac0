import { slug } from 'github-slugger';
import type { Link } from '../../../core/note/link.js';
import { isNotePath, type VaultPath } from '../../../core/vault/paths.js';
import { escapeHtml, linkText } from '../markdown/html.js';
import type { LinkSlot, Part } from '../markdown/rendered.js';
import type { Scope } from '../scope.js';
import { tagLink } from './tags.js';

const IMAGE = /\.(?:png|jpe?g|gif|webp|avif|svg|bmp)$/i;
/** Obsidian's `![[photo.png|300]]` and `|300x200`. */
const IMAGE_SIZE = /(?:^|\|)(\d+)(?:x(\d+))?$/;

/** Turns one note's links into HTML, and remembers which attachments they lead to. */
export class NoteLinks {
  readonly attachments = new Set<VaultPath>();

  constructor(
    private readonly scope: Scope,
    private readonly from: VaultPath,
  ) {}

  fill(parts: readonly Part[]): string {
    return parts
      .map((part) => {
        if (typeof part === 'string') return part;
        if (part.kind === 'link') return this.linkHtml(part);
        return `<a class="tag" href="${escapeHtml(tagLink(this.scope, part.name).url)}">#${escapeHtml(part.name)}</a>`;
      })
      .join('');
  }

  private linkHtml({ link, parts }: LinkSlot): string {
    const path = this.scope.links.resolve(this.from, link);
    // A note that the site does not show looks exactly like one that does not exist.
    if (path === null || (isNotePath(path) && !this.scope.shows(path))) {
      return `<span class="unresolved" title="Not in this vault">${this.fill(parts)}</span>`;
    }
    if (isNotePath(path)) {
      const url = (link.target === '' ? '' : this.scope.url({ kind: 'note', path })) + fragment(link);
      return `<a${link.embed ? ' class="embed"' : ''} href="${escapeHtml(url || '#')}">${this.fill(parts)}</a>`;
    }
    this.attachments.add(path);
    const url = escapeHtml(this.scope.url({ kind: 'file', path }));
    if (!link.embed || !IMAGE.test(path)) return `<a href="${url}">${this.fill(parts)}</a>`;
    const [, width, height] = IMAGE_SIZE.exec(link.label ?? '') ?? [];
    const size = (width ? ` width="${width}"` : '') + (height ? ` height="${height}"` : '');
    const alt = link.label?.replace(IMAGE_SIZE, '') || linkText({ ...link, label: null });
    return `<img src="${url}" alt="${escapeHtml(alt)}"${size} loading="lazy">`;
  }
}

function fragment({ anchor, kind, target }: Link): string {
  if (anchor === null) return '';
  // An anchor within the page may name an id from the note's own HTML. `[[Note#A#B]]` means B under A.
  const isId = anchor.startsWith('^') || (kind === 'markdown' && target === '' && /^[a-z0-9_:.-]+$/.test(anchor));
  const id = isId ? anchor : slug(anchor.replace(/^.*#(?=\S)/, '').normalize('NFC'));
  return `#${encodeURIComponent(id.toWellFormed())}`;
}
