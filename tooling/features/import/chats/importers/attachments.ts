import type { SourceAttachment } from '../conversation.js';

const EXTENSIONS: Record<string, string> = { jpeg: 'jpg', plain: 'txt', 'svg+xml': 'svg', mpeg: 'mp3' };

/** A file that the source holds as base64, or only mentions. */
export function inlineFile(
  mediaType: string | null | undefined,
  base64: string | null | undefined,
  name?: string | null,
): SourceAttachment {
  const [kind = 'file', subtype = 'bin'] = mediaType?.split(/[/;]/) ?? [];
  const fallback = `${kind === 'image' ? 'image' : 'file'}.${Object.hasOwn(EXTENSIONS, subtype) ? EXTENSIONS[subtype] : subtype}`;
  return { name: name || fallback, content: base64 ? Buffer.from(base64, 'base64') : undefined };
}

export function fileAtUrl(url: string | null | undefined, name?: string | null): SourceAttachment {
  const [header, mediaType] = /^data:([^,]{0,200});base64,/.exec(url ?? '') ?? [];
  return header ? inlineFile(mediaType, url?.slice(header.length), name) : { name: name || url || 'image' };
}
