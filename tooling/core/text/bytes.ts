// Fitting text into a number of bytes.

/** The start of a text, ending at a word where one is near. No character is split. */
export function firstBytes(text: string, bytes: number): string {
  if (Buffer.byteLength(text) <= bytes) return text;
  return Buffer.from(text.slice(0, Math.max(0, bytes)))
    .toString('utf8', 0, Math.max(0, bytes))
    .replace(/\s\S{0,30}$|\ufffd+$/, '');
}

/** Divides a budget by weight. Those that want less than their part get what they want, and the others share the rest. */
export function shareBytes(budget: number, claims: readonly { wanted: number; weight: number }[]): number[] {
  const shares = claims.map(() => 0);
  let left = Math.max(0, budget);
  let weights = claims.reduce((sum, { weight }) => sum + weight, 0);
  const modestFirst = [...claims.entries()].sort(([, a], [, b]) => a.wanted / a.weight - b.wanted / b.weight);
  for (const [at, { wanted, weight }] of modestFirst) {
    shares[at] = Math.min(wanted, Math.floor((left * weight) / weights));
    left -= shares[at];
    weights -= weight;
  }
  return shares;
}

/** About four bytes of English, or of code, make a token. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / 4);
}
