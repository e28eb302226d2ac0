const PRIVATE = '[private]';

/**
 * Leaves out text in `<private>` tags. A tag that the person typed and left open hides the rest.
 * In a tool's output it is likely just a log's word.
 */
export function withoutPrivate(text: string, isTyped: boolean): string {
  if (!text.includes('<')) return text;
  let kept = '';
  let from = 0;
  let depth = 0;
  let opened = 0;
  for (const { 0: tag, 1: slash, index } of text.matchAll(/<(\/?)private>/gi)) {
    if (slash === '' && depth++ === 0) opened = index;
    if (slash === '' || depth === 0 || --depth > 0) continue;
    kept += text.slice(from, opened) + PRIVATE;
    from = index + tag.length;
  }
  if (depth === 0) return kept + text.slice(from);
  if (isTyped) return kept + text.slice(from, opened) + PRIVATE;
  const lastClose = text.toLowerCase().lastIndexOf('</private>');
  return lastClose < opened
    ? kept + text.slice(from)
    : kept + text.slice(from, opened) + PRIVATE + text.slice(lastClose + 10);
}
