import type { Finding } from '../problem.js';

export const MAX_NOTE_BYTES = 50 * 1024 * 1024;
/** Levels of YAML collections, or of Markdown quotes and lists. */
export const MAX_DEPTH = 64;
export const MAX_FRONTMATTER_LINES = 2000;
export const MAX_FRONTMATTER_CHARS = 128 * 1024;
/** Values that frontmatter may hold once its aliases are expanded. */
export const MAX_YAML_VALUES = 100_000;

/** Thrown for a file that is left out of the index. Everything else in the vault carries on. */
export class SkippedNote extends Error {
  readonly finding: Finding;

  constructor(
    rule: 'too-large' | 'binary' | 'alias-bomb' | 'too-deep' | 'unreadable',
    readonly reason: string,
    line = 1,
  ) {
    super(`skipped: ${reason}`);
    this.finding = { line, rule, severity: rule === 'too-large' ? 'error' : 'warning', message: this.message };
  }
}

export function refuseOversized(bytes: number): void {
  if (bytes <= MAX_NOTE_BYTES) return;
  const megabytes = (size: number): string => `${Math.ceil(size / 1024 / 1024)} MB`;
  throw new SkippedNote('too-large', `${megabytes(bytes)} is over the ${megabytes(MAX_NOTE_BYTES)} limit for a note`);
}
