import displayWidth from 'fast-string-width';

/** Pads each column to the width of its widest cell as a terminal shows it, within these bounds. */
export function alignCells(
  rows: readonly string[][],
  { least = 0, most }: { least?: number; most: number },
): string[][] {
  const widths = (rows[0] ?? []).map((_, at) =>
    Math.min(
      most,
      rows.reduce((widest, row) => Math.max(widest, displayWidth(row[at] ?? '')), least),
    ),
  );
  return rows.map((row) =>
    row.map((cell, at) => cell + ' '.repeat(Math.max(0, (widths[at] ?? 0) - displayWidth(cell)))),
  );
}

export { displayWidth };
