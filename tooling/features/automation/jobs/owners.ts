import * as z from 'zod';
import { isRecent, MINUTE_MS } from '../../../core/clock.js';
import { CairnError } from '../../../core/errors.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { ACTOR_VARIABLE } from '../../../core/vault/person.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Job, PERSON } from './definition.js';
import { jobSettings } from './settings.js';

/** Who asks. No command has a flag for it. */
export const actorField = z
  .string()
  .min(1)
  .optional()
  .transform((given) => given || process.env[ACTOR_VARIABLE] || PERSON);

export function requireOwner({ name, owner }: Job, actor: string): void {
  if (actor !== PERSON && actor !== owner)
    throw new CairnError(
      'denied',
      `The job ${name} belongs to ${owner === PERSON ? 'the person' : owner}, and ${actor} cannot touch it.`,
    );
}

/** Counts one more job that an agent adds or starts. */
export function spendAllowance(vault: Vault, actor: string): void {
  if (actor === PERSON) return;
  const limit = jobSettings(vault).per_minute;
  new DeviceState(vault.root, 'job-rate', z.array(z.number())).update([actor], (times = []) => {
    const recent = times.filter((time) => isRecent(time, MINUTE_MS));
    if (recent.length < limit) return [...recent, Date.now()];
    throw new CairnError('rate-limited', `${actor} may add or start ${limit} jobs a minute. Try again later.`);
  });
}
