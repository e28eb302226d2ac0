import { CairnError } from '../../../../core/errors.js';

/** `at` is an offset in `source`. Positions are told from 1. */
export function refusal(what: string, source: string, at: number, reason: string, example: string): CairnError {
  const from = Math.max(0, at - 50);
  const shown = source.slice(from, at + 50).replace(/\s/g, ' ');
  const message = `Bad ${what} at position ${at + 1}: ${reason}.\n  ${shown}\n  ${' '.repeat(at - from)}^\nFor example: ${example}`;
  return new CairnError('usage', message, { position: at + 1 });
}
