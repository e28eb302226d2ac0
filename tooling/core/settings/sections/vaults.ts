import * as z from 'zod';

/** From the lowest to the highest. */
export const TIERS = ['non-critical', 'standard', 'critical'] as const;
export const MEMBER_NAME = /^[a-z][a-z\d_-]{0,39}$/;

const writtenMember = z.strictObject({
  url: z
    .string()
    .regex(/^(?:https?|ssh|git|file):\/\/|^[\w.-]+@[\w.-]+:/, 'expected a git address')
    .optional()
    .describe('The git address from which each device clones it.'),
  tier: z.enum(TIERS).default('critical').describe("How closely agents' writes there are guarded."),
  environment: z.coerce.string().optional().describe('A label, such as `production`.'),
  capabilities: z
    .array(z.enum(['read', 'write']))
    .default(['read', 'write'])
    .describe('What may be done there.'),
});

/** `check` reports a tier that is none. In use it counts as the highest. */
export const memberSchema = writtenMember.extend({ tier: z.enum(TIERS).catch('critical') });

const memberName = z.string().regex(MEMBER_NAME, 'expected a name of lower-case letters, digits and hyphens');
export const vaultsSection = z.record(memberName, writtenMember).default({});
export const vaultsInUse = z.record(memberName, memberSchema).default({});
