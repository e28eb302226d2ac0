import type * as z from 'zod';
import { CairnError, type ErrorCode } from './errors.js';

/** Names the key, what was expected and the value found. Parse with `reportInput` to get the value. */
export function describeIssue(issue: z.core.$ZodIssue): string {
  const key = issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
  // What stands in place of a variable's name may be the secret itself.
  const found =
    issue.input === undefined || /key itself|use \w+_env/.test(issue.message)
      ? ''
      : ` (found ${String(JSON.stringify(issue.input)).slice(0, 80)})`;
  return `${key}${issue.message.replace(/^Invalid input: /, '')}${found}`;
}

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  code: ErrorCode,
  where: string,
): z.output<Schema> {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  throw new CairnError(code, `${where}: ${result.error.issues.map(describeIssue).join('; ')}`);
}
