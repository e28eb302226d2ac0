import type * as z from 'zod';
import { parseSettingsYaml } from '../../../core/settings/file.js';
import { refuseMisspelt } from '../../../core/settings/misspelt-policy.js';
import { checksSection, DEFAULT_LEVELS, type Level, type RuleName } from '../../../core/settings/sections/checks.js';
import { validate } from '../../../core/validate.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, POLICY_FILE, toDisk } from '../../../core/vault/paths.js';

export type Policy = z.output<typeof checksSection>;

export function parsePolicy(bytes: Buffer | null): Policy {
  const written = bytes ? parseSettingsYaml(POLICY_FILE, bytes) : {};
  refuseMisspelt(POLICY_FILE, written, 'checks');
  return validate(checksSection, written.checks, 'bad-settings', POLICY_FILE, ['checks']);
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
