import * as z from 'zod';
import { parseSettingsYaml, patterns } from '../../../core/settings/settings.js';
import { validate } from '../../../core/validate.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, POLICY_FILE, toDisk } from '../../../core/vault/paths.js';

const LEVELS = ['off', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

/** Every rule that a policy can set, with its default. Only those that guard against real harm block a commit. */
export const DEFAULT_LEVELS = {
  secrets: 'error',
  'conflict-markers': 'error',
  'too-large': 'error',
  locked: 'error',
  frontmatter: 'warning',
  schema: 'warning',
  'broken-link': 'warning',
  'duplicate-id': 'warning',
  'file-name': 'warning',
  'sync-conflict': 'warning',
  encoding: 'warning',
  binary: 'warning',
  'alias-bomb': 'warning',
  'too-deep': 'warning',
  unreadable: 'warning',
} as const satisfies Record<string, Level>;

export type RuleName = keyof typeof DEFAULT_LEVELS;

export const FIELD_KINDS = ['text', 'number', 'boolean', 'date', 'list'] as const;

const level = z.preprocess(
  (value) =>
    value === false
      ? 'off'
      : String(value)
          .toLowerCase()
          .replace(/^warn$/, 'warning'),
  z.enum(LEVELS),
);
const typeSchema = z.strictObject({
  required: patterns,
  fields: z.record(z.string(), z.union([z.enum(FIELD_KINDS), z.array(z.coerce.string())])).default({}),
});

// A mistyped key here would silently leave a rule off, so unknown ones are refused.
const checksSchema = z.strictObject({
  rules: z.partialRecord(z.enum(Object.keys(DEFAULT_LEVELS) as RuleName[]), level).default({}),
  max_file_mb: z.number().positive().default(50),
  allowed_secrets: z.array(z.coerce.string()).default([]),
  locked: patterns,
  schemas: z.record(z.string(), typeSchema).default({}),
});

export type Policy = z.output<typeof checksSchema>;

export function parsePolicy(bytes: Buffer | null): Policy {
  const written = bytes ? parseSettingsYaml(POLICY_FILE, bytes) : {};
  return validate(z.object({ checks: checksSchema.prefault({}) }), written, 'bad-settings', POLICY_FILE).checks;
}

export function readPolicy(root: DiskPath): Policy {
  return parsePolicy(readIfPresent(toDisk(root, POLICY_FILE)));
}

/** For a policy that is already committed. A broken one must not block the commit that mends it. */
export function policyOrDefault(bytes: Buffer | null): Policy {
  try {
    return parsePolicy(bytes);
  } catch {
    return parsePolicy(null);
  }
}

/** A finding that belongs to no rule, such as one about the policy itself, always blocks. */
export function levelOf(policy: Policy, rule: string): Level {
  return Object.hasOwn(DEFAULT_LEVELS, rule)
    ? (policy.rules[rule as RuleName] ?? DEFAULT_LEVELS[rule as RuleName])
    : 'error';
}

/** What a key of `policy.yaml` means when it is left out. */
export function defaultOf([section, key, rule]: readonly string[]): unknown {
  if (section !== 'checks') return undefined;
  if (key === 'rules') return rule === undefined ? undefined : levelOf(parsePolicy(null), rule);
  return key === 'max_file_mb' ? parsePolicy(null).max_file_mb : undefined;
}
