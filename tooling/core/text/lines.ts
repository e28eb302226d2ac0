/** How many line feeds `text` holds between two offsets. */
export function countLineFeeds(text: string, from = 0, to = text.length): number {
  let count = 0;
  for (let at = from; at < to; at++) if (text.charCodeAt(at) === 10) count++;
  return count;
}

/** One line of at most `length` characters, cut at a word where there is one. */
export function clip(text: string, length: number): string {
  const line = text
    .slice(0, length * 4)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (line.length <= length) return line.toWellFormed();
  const space = line.lastIndexOf(' ', length - 1);
  return `${line.slice(0, space > length / 2 ? space : length - 1).replace(/[\ud800-\udbff]$/, '')}…`.toWellFormed();
}

/** With commas between the thousands. `toLocaleString` would take 20 ms to load its tables. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : many}`;
}

/** Drops empty lines and space around a text, but not the indentation of its first line. */
export function trimBlankLines(text: string): string {
  const start = text.search(/\S/);
  return start < 0 ? '' : text.slice(text.lastIndexOf('\n', start) + 1).trimEnd();
}

/** A code fence that nothing in `content` can close. */
export function fenceFor(content: string): string {
  return '`'.repeat((content.match(/`{3,}/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2) + 1);
}

/** For each line, whether a code fence is open after it. */
export function insideFences(lines: readonly string[]): boolean[] {
  let fence: string | undefined;
  return lines.map((line) => {
    const [, run, rest = ''] = /^\s*(?:[-*+] +)?(`{3,}|~{3,})(.*)/.exec(line) ?? [];
    if (run && fence === undefined) fence = rest.includes('`') ? undefined : run;
    else if (run && fence && run.startsWith(fence) && rest.trim() === '') fence = undefined;
    return fence !== undefined;
  });
}

/** A pattern that matches exactly this text. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Makes a character visible, such as one that has no width. */
export const spelledOut = (sign: string): string => `\\u{${sign.codePointAt(0)?.toString(16)}}`;
