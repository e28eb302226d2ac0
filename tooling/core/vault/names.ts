const MAX_NAME_BYTES = 200;

export const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|com[1-9]|lpt[1-9])(?:\.|$)/i;

/** A file name, close to `title`, that every platform accepts and that a wikilink can spell. */
export function safeFileName(title: string): string {
  const cleaned = title
    .normalize('NFC')
    .replace(/[\p{Cc}<>:"/\\|?*[\]^#\s]+/gu, ' ')
    .replace(/^[ .~]+/, '');
  const cut = Buffer.from(cleaned).subarray(0, MAX_NAME_BYTES).toString();
  const name = cut.replace(/[ .\ufffd]+$/, '') || 'Untitled';
  return RESERVED_ON_WINDOWS.test(name) ? `_${name}` : name;
}
