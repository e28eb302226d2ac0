// Obsidian's `%%comments%%`. They can span blocks, so they are found in the text, before it is parsed.

/** Fenced code, code on one line, or an escape: where no other syntax counts. It has the groups `fence` and `ticks`. */
export const VERBATIM =
  /^[ \t>]*(?:[-*+] +)?(?<fence>`{3,}(?!.*`)|~{3,})(?:(?<=>.*)(?:.|\n(?=[ \t]*>))*?(?:^[ \t>]*\k<fence>[`~]*[ \t]*$|$(?!\n[ \t]*>))|[\s\S]*?(?:^[ \t>]*\k<fence>[`~]*[ \t]*$|(?![\s\S])))|(?<!`)(?<ticks>`+)(?!`).{1,2000}?(?<!`)\k<ticks>(?!`)|\\[\\`$%]/
    .source;

/** One that opens a line and is never closed hides the rest. `50%%` opens none that spans lines. An HTML comment is emptied, since it also parts blocks. */
const CODE_OR_COMMENT = new RegExp(
  `${VERBATIM}|(?<comment>(?<!\\d)%%[^]*?%%|%%.*?%%|^%%[^]*|<!--[^]{0,20000}?-->)`,
  'gm',
);

export function withoutComments(text: string): string {
  if (!/%%|<!--/.test(text)) return text;
  return text.replace(CODE_OR_COMMENT, (whole, _fence, _ticks, comment) =>
    comment === undefined ? whole : comment.startsWith('<') ? '<!---->' : '',
  );
}
