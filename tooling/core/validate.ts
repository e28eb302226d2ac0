import type * as z from 'zod';
import { CairnError, type ErrorCode } from './errors.js';

/** Marks a check whose input may be a secret, and so is never quoted. */
export const MAY_BE_SECRET = { mayBeSecret: true };

/** A whole object says little, and may have a secret in it. */
function isQuotable(issue: z.core.$ZodIssue): boolean {
  const mayBeSecret = issue.code === 'custom' && issue.params?.mayBeSecret === true;
  const holdsObject = [issue.input].flat().some((value) => typeof value === 'object' && value !== null);
  return issue.input !== undefined && !mayBeSecret && !holdsObject;
}

/** Names the key, what was expected and the value found. Parse with `reportInput` to get the value. */
export function describeIssue(issue: z.core.$ZodIssue): string {
  const key = issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
  const found = isQuotable(issue) ? ` (found ${String(JSON.stringify(issue.input)).slice(0, 80)})` : '';
  return `${key}${issue.message.replace(/^Invalid input: /, '')}${found}`;
}

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  code: ErrorCode,
  where: string,
  /** The keys that lead to `value`. */
  under: string[] = [],
): z.output<Schema> {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const reasons = result.error.issues.map((issue) => describeIssue({ ...issue, path: [...under, ...issue.path] }));
  throw new CairnError(code, `${where}: ${reasons.join('; ')}`);
}
