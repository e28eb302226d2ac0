import { CairnError } from '../errors.js';
import type { Written } from './file.js';
import { isAlike } from './unknown-keys.js';

const SECTIONS = {
  permissions: ['allow', 'ask', 'deny', 'policy'],
  checks: ['rules', 'locked'],
};

/**
 * A key at the top of `policy.yaml` that is a slip for a section, or belongs inside it. Any other unknown key may be a
 * newer Cairn's.
 */
export function isMeantFor(section: keyof typeof SECTIONS, key: string): boolean {
  if (Object.hasOwn(SECTIONS, key)) return false;
  return isAlike(key, section) || key.startsWith(`${section}.`) || SECTIONS[section].includes(key);
}

/** Passing over such a key would leave its rules off. */
export function refuseMisspelt(name: string, written: Written, section: keyof typeof SECTIONS): void {
  const key = Object.keys(written).find((one) => isMeantFor(section, one));
  if (key !== undefined)
    throw new CairnError(
      'bad-settings',
      `${name}: unknown key "${key}". These rules belong under a line "${section}:".`,
    );
}
