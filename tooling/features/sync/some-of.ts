const NAMED = 5;

/** Such as "a.md, b.md, c.md, d.md, e.md and 7 more". */
export function someOf(names: readonly string[]): string {
  return names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');
}
