import * as z from 'zod';
import { isRecent } from '../../../core/clock.js';
import { messageOf } from '../../../core/errors.js';
import { durationField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { repeat } from '../../../core/repeat.js';
import { TIERS } from '../../../core/settings/sections/vaults.js';
import { otherVaultNames } from '../../../core/settings/settings.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { type Member, membersOf, places, SELF } from '../../../core/vault/members.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { askPeer, FRESH_MS, unavailableReason } from '../../federation/searching/index.js';
import { syncVaults } from '../../federation/vaults/index.js';
import { figuresSchema } from './examine.js';
import { cascadeSchema, correlate, correlationSchema, SIGNALS, type Signal } from './signals.js';

const vaultSchema = figuresSchema.extend({
  name: z.string(),
  tier: z.enum(TIERS).nullable(),
  environment: z.string().nullable(),
  reachable: z.boolean(),
  problem: z.string().nullable(),
  signals: z.array(z.enum(SIGNALS)),
});
export const healthSchema = z.object({
  status: z.enum(['healthy', 'degraded', 'critical']),
  checked: z.string(),
  vaults: z.array(vaultSchema),
  correlations: z.array(correlationSchema),
  cascades: z.array(cascadeSchema),
});
export type Health = z.output<typeof healthSchema>;

const EVERY_MS = 30_000;
const reports = (root: DiskPath): DeviceState<Health> => new DeviceState(root, 'health', healthSchema);

async function examineOne(root: DiskPath, member: Member | null, limitMs: number): Promise<Health['vaults'][number]> {
  const obstacle = member && unavailableReason({ ...member, capabilities: ['read'] }, 'read');
  const answer = obstacle || (await askPeer<object>(member?.folder ?? root, 'health', null, limitMs).catch(messageOf));
  const figures = figuresSchema.parse(typeof answer === 'string' ? {} : answer);
  const trouble = member?.trusted ? places(root).get(member.name)?.trouble : undefined;
  const problem = (obstacle && trouble) || (typeof answer === 'string' ? answer : (trouble ?? null));
  const { ahead, behind, conflicts, errors, failingJobs } = figures;
  const isOn: Record<Signal, boolean> = {
    // One that this device has not been given yet is not at fault.
    unreachable: Boolean(obstacle ? trouble : problem),
    'out-of-sync': ahead + behind > 0,
    conflicts: conflicts > 0,
    findings: errors > 0,
    'failing-jobs': failingJobs > 0,
  };
  return {
    ...figures,
    name: member?.name ?? SELF,
    tier: member?.tier ?? null,
    environment: member?.environment ?? null,
    reachable: !problem,
    problem,
    signals: SIGNALS.filter((signal) => isOn[signal]),
  };
}

export const checkHealth = defineOperation(
  z.strictObject({ timeout: durationField.prefault('25s').describe('For each vault') }),
  async (vault, { timeout }): Promise<Health> => {
    const vaults = await Promise.all(
      [null, ...membersOf(vault.root)].map((member) => examineOne(vault.root, member, timeout)),
    );
    const { correlations, cascades } = correlate(vault, vaults);
    const isCritical =
      correlations.length > 0 ||
      vaults.some(({ tier, signals }) => tier === 'critical' && signals.includes('unreachable'));
    const status = isCritical
      ? 'critical'
      : vaults.some(({ signals, reachable }) => signals.length > 0 || !reachable)
        ? 'degraded'
        : 'healthy';
    const health: Health = { status, checked: new Date().toISOString(), vaults, correlations, cascades };
    reports(vault.root).set('last', health);
    return health;
  },
);

/** The last check, if it is recent and of the same vaults, and else a new one. */
export async function recentHealth(vault: Vault): Promise<Health> {
  const last = reports(vault.root).get('last');
  const isCurrent =
    last?.vaults.map(({ name }) => name).join() === [SELF, ...membersOf(vault.root).map(({ name }) => name)].join();
  return last && isCurrent && isRecent(Date.parse(last.checked), 2 * EVERY_MS) ? last : checkHealth(vault, {});
}

/** What `serve` does, for a vault that has others: it fetches for them, and checks them all. */
export function watchHealth(
  vault: Vault,
  onError: (error: unknown) => void,
  onChange: () => void,
): () => Promise<unknown> {
  const hasOthers = (): boolean => otherVaultNames(vault.settings()).length > 0;
  const stops = [
    repeat(EVERY_MS, onError, async () => {
      const stale = membersOf(vault.root).filter(
        ({ name, trusted }) => trusted && !isRecent(places(vault.root).get(name)?.fetched ?? 0, FRESH_MS),
      );
      if (stale.length > 0) await syncVaults(vault, { names: stale.map(({ name }) => name) });
    }),
    repeat(EVERY_MS, onError, () => hasOthers() && checkHealth(vault, {}).then(onChange)),
  ];
  return () => Promise.all(stops.map((stop) => stop()));
}
