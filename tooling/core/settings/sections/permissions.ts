import * as z from 'zod';
import { durationField } from '../../fields.js';

const text = z.string().trim().min(1).max(2000).optional();

/** All the keys that a rule has must match. */
export const ruleSchema = z
  .strictObject({
    tool: text.describe("A tool's name, in which `*` stands for anything."),
    shell: text.describe('A shell command. It goes with neither `tool` nor `path`.'),
    path: text.describe('A file or a folder.'),
    access: z.enum(['read', 'write']).optional().describe('Only this use of the path.'),
    exact: z.boolean().optional().describe('The shell command must be exactly this one.'),
  })
  .refine(
    ({ tool, shell, path }) => (shell ? !tool && !path : tool || path),
    'expected shell alone, or tool, path or both',
  );
export type Rule = z.output<typeof ruleSchema>;

const rules = z.array(ruleSchema).default([]);

// A mistyped key here would leave a rule off, so unknown ones are refused.
export const permissionsSection = z
  .strictObject({
    allow: rules.describe('What agents may do unasked. A rule counts once this device trusts it.'),
    ask: rules.describe('What needs your approval.'),
    deny: rules.describe('What is refused.'),
    classifier: z.boolean().default(false).describe('Whether the chat model may answer in your place.'),
    approval_timeout: durationField.prefault('1h').describe('How long a request waits for a decision.'),
  })
  .prefault({});
