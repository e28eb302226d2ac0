// Fills the slots of a rendered note: links, tags, media and embeds.

import { slug } from 'github-slugger';
import { type Link, splitVault } from '../../../core/note/link.js';
import { otherVaultNames } from '../../../core/settings/settings.js';
import { isNotePath, type VaultPath } from '../../../core/vault/paths.js';
import { AUDIO, escapeHtml, IMAGE, linkText, MEDIA } from '../markdown/html.js';
import type { LinkSlot, Part, Rendered } from '../markdown/rendered.js';
import type { Scope, ShownNote } from '../scope.js';
import { tagLink } from './tags.js';

/** Obsidian's `![[photo.png|300]]` and `|300x200`. */
const IMAGE_SIZE = /(?:^|\|)(\d+)(?:x(\d+))?$/;
const MAX_DEPTH = 4;
/** For all the embeds of one page. Beyond that they are links. */
const MAX_EMBEDS = 200;
const MAX_EMBEDDED_CHARS = 1_000_000;
/** A tag up to its id, or to a link within the page. In text `<` is escaped, and in a value `"`. */
const LOCAL_ATTRIBUTE = /<[a-z][a-z\d]*(?: [\w-]+(?:="[^"]*")?)*>/g;

export class Filler {
  constructor(
    private readonly scope: Scope,
    private readonly from: VaultPath,
    private readonly rendered: Rendered,
    /** The embeds that lead here, the page first. */
    private readonly trail: readonly string[] = [from],
    private readonly left = { embeds: MAX_EMBEDS, chars: MAX_EMBEDDED_CHARS },
  ) {}

  async fill(parts: readonly Part[]): Promise<string> {
    let html = '';
    for (const part of parts)
      html +=
        (typeof part !== 'string' && part.kind === 'link' && part.isBlock && (await this.embed(part))) ||
        this.inline([part]);
    return html;
  }

  inline(parts: readonly Part[]): string {
    return parts
      .map((part) => {
        if (typeof part === 'string') return part;
        if (part.kind === 'link') return this.linkHtml(part);
        return `<a class="tag" href="${escapeHtml(tagLink(this.scope, part.name).url)}">#${escapeHtml(part.name)}</a>`;
      })
      .join('');
  }

  /** Whether a part names a note that exists and is not shown. */
  namesHiddenNote(part: Part): boolean {
    const path =
      typeof part !== 'string' && part.kind === 'link' ? this.scope.links.resolve(this.from, part.link) : null;
    return path !== null && isNotePath(path) && !this.scope.note(path);
  }

  private linkHtml({ link, parts }: LinkSlot): string {
    const path = this.scope.links.resolve(this.from, link);
    const note = path === null ? undefined : this.scope.note(path);
    if (note) {
      const url = (link.target === '' && this.trail.length === 1 ? '' : note.url) + fragment(link);
      const isUnnamed =
        link.kind === 'wiki' &&
        !link.label &&
        link.target !== '' &&
        (this.rendered.labelFirst || link.target.includes('/'));
      const text = isUnnamed ? escapeHtml(linkText({ ...link, target: note.title })) : this.inline(parts);
      return `<a${link.embed ? ' class="embed"' : ''} href="${escapeHtml(url || '#')}">${text}</a>`;
    }
    const other = path === null && !this.scope.options.publicOnly ? splitVault(link.target)?.vault : undefined;
    if (other && otherVaultNames(this.scope.vault.settings()).includes(other))
      return `<span class="elsewhere" title="In the vault ${other}">${this.inline(parts)}</span>`;
    // A note that the site does not show looks exactly like one that does not exist.
    // A canvas or a base names and quotes notes.
    if (path === null || isNotePath(path) || (this.scope.options.publicOnly && /\.(?:canvas|base)$/i.test(path)))
      return link.target === ''
        ? this.inline(parts)
        : `<span class="unresolved" title="Not in this vault">${this.inline(parts)}</span>`;
    this.scope.attachments.add(path);
    const url = escapeHtml(this.scope.url({ kind: 'file', path }));
    if (!link.embed || !MEDIA.test(path)) return `<a href="${url}">${this.inline(parts)}</a>`;
    const [, width, height] = IMAGE_SIZE.exec(link.label ?? '') ?? [];
    const size = (width ? ` width="${width}"` : '') + (height ? ` height="${height}"` : '');
    const alt = escapeHtml(link.label?.replace(IMAGE_SIZE, '') || linkText({ ...link, label: null }));
    if (IMAGE.test(path)) return `<img src="${url}" alt="${alt}"${size} loading="lazy">`;
    const tag = AUDIO.test(path) ? 'audio' : 'video';
    return `<${tag} src="${url}" aria-label="${alt}"${size} controls preload="none"></${tag}>`;
  }

  /** Null when it has to stay a link. */
  private async embed({ link }: LinkSlot): Promise<string | null> {
    const note = this.scope.note(this.scope.links.resolve(this.from, link) ?? '');
    const key = `${note?.path}${fragment(link)}`;
    if (
      !note ||
      this.trail.includes(key) ||
      this.trail.length > MAX_DEPTH ||
      this.left.chars < 0 ||
      --this.left.embeds < 0
    )
      return null;
    const html = await this.excerpt(note, link.anchor === null ? null : idOf(link), key);
    if (html === null) return null;
    const source = `<a class="embed-source" href="${escapeHtml(note.url + fragment(link))}">${escapeHtml(note.title)}</a>`;
    return `<div class="embedded">${source}${html}</div>`;
  }

  /** Another note, or a part of it, as it can stand in this page. */
  async excerpt({ path, url }: ShownNote, id: string | null, key: string = path): Promise<string | null> {
    const rendered = await this.scope.rendered(path);
    const parts = rendered && !rendered.session ? partOf(rendered, id) : undefined;
    if (!rendered || !parts) return null;
    const html = await new Filler(this.scope, path, rendered, [...this.trail, key], this.left).fill(parts);
    this.left.chars -= html.length;
    return html.replace(LOCAL_ATTRIBUTE, (tag) =>
      tag.replace(/ (?:id|aria-describedby)="[^"]*"/g, '').replace(' href="#', () => ` href="${escapeHtml(url)}#`),
    );
  }
}

function partOf({ blocks, headings, marked }: Rendered, id: string | null): Part[] | undefined {
  if (id === null) return blocks.flat();
  if (id.startsWith('^')) return marked[id];
  const heading = headings.find((candidate) => candidate.id === id);
  const next = heading && headings.find(({ block, depth }) => block > heading.block && depth <= heading.depth);
  return heading && blocks.slice(heading.block, next?.block).flat();
}

function idOf({ anchor, kind, target }: Link): string {
  // An anchor within the page may name an id from the note's own HTML. `[[Note#A#B]]` means B under A.
  const isId =
    anchor?.startsWith('^') || (kind === 'markdown' && target === '' && /^[a-z0-9_:.-]+$/.test(anchor ?? ''));
  return isId ? (anchor ?? '') : slug((anchor ?? '').replace(/^.*#(?=\S)/, '').normalize('NFC'));
}

const fragment = (link: Link): string =>
  link.anchor === null ? '' : `#${encodeURIComponent(idOf(link).toWellFormed())}`;

/** A note's body, for a page that is not its own. */
export async function bodyOf(scope: Scope, note: ShownNote): Promise<string> {
  const rendered = await scope.rendered(note.path);
  return (rendered && (await new Filler(scope, note.path, rendered).excerpt(note, null))) ?? '';
}
