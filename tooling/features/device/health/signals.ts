// What is wrong in several vaults at once, or has spread from one to another.

import * as z from 'zod';
import { DAY_MS } from '../../../core/clock.js';
import { sha256 } from '../../../core/hash.js';
import { TIERS } from '../../../core/settings/sections/vaults.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { Vault } from '../../../core/vault/vault.js';
import { notify, resolveAlert } from '../../governance/notifications/index.js';

export const SIGNALS = ['unreachable', 'out-of-sync', 'conflicts', 'findings', 'failing-jobs'] as const;
export type Signal = (typeof SIGNALS)[number];

export const correlationSchema = z.object({ id: z.string(), signal: z.enum(SIGNALS), vaults: z.array(z.string()) });
export const cascadeSchema = z.object({ signal: z.enum(SIGNALS), from: z.string(), to: z.string() });
type Correlation = z.output<typeof correlationSchema>;
type Cascade = z.output<typeof cascadeSchema>;

const WINDOW_MS = 30 * 60_000;
const CASCADE_MS = DAY_MS;
const VAULTS_IN_A_PATTERN = 3;
/** For one signal: when it began in each vault, and when it ended there. */
const historySchema = z.object({
  spells: z.record(z.string(), z.object({ since: z.number(), ended: z.number().optional() })),
  correlation: z.string().optional(),
});
type History = z.output<typeof historySchema>;

interface Seen {
  name: string;
  /** Null for this vault itself. */
  tier: (typeof TIERS)[number] | null;
  signals: Signal[];
}

function advance(
  { spells: before, correlation }: History,
  signal: Signal,
  having: readonly string[],
  now: number,
): History {
  const spells = Object.fromEntries(
    Object.entries(before)
      .filter(([, { ended = now }]) => now - ended < CASCADE_MS)
      .map(([name, spell]) => [name, { ended: now, ...spell }]),
  );
  const open = having.map(
    (name) => [name, { since: before[name] && !before[name].ended ? before[name].since : now }] as const,
  );
  const starts = open.map(([, { since }]) => since).sort((a, b) => a - b);
  const isShared = starts.some(
    (since, at) => (starts[at + VAULTS_IN_A_PATTERN - 1] ?? Number.POSITIVE_INFINITY) - since <= WINDOW_MS,
  );
  return {
    spells: { ...spells, ...Object.fromEntries(open) },
    correlation: isShared ? (correlation ?? `cross-${sha256(`${signal} ${now}`).slice(0, 8)}`) : undefined,
  };
}

/** Records the signals, and tells of what is new. */
export function correlate(vault: Vault, seen: readonly Seen[]): { correlations: Correlation[]; cascades: Cascade[] } {
  const found = { correlations: [] as Correlation[], cascades: [] as Cascade[] };
  const now = Date.now();
  const rank = (tier: Seen['tier']): number => (tier ? TIERS.indexOf(tier) : Number.NaN);
  for (const signal of SIGNALS) {
    const having = seen.filter(({ signals }) => signals.includes(signal));
    const names = having.map(({ name }) => name);
    let [before, after]: [History, History] = [{ spells: {} }, { spells: {} }];
    new DeviceState(vault.root, 'signal', historySchema).update([signal], (stored = before) => {
      [before, after] = [stored, advance(stored, signal, names, now)];
      return after;
    });
    const { spells, correlation: id } = after;
    if (id) found.correlations.push({ id, signal, vaults: names });
    if (id && !before.correlation)
      notify(vault, {
        event: 'health',
        about: id,
        severity: 'critical',
        state: signal,
        title: `${signal} in ${names.length} vaults`,
        text: `${names.join(', ')}\nCorrelation id: ${id}`,
      });
    if (!id && before.correlation) resolveAlert(vault, before.correlation);
    for (const [name, { ended }] of Object.entries(spells))
      if (ended && !before.spells[name]?.ended) resolveAlert(vault, `health ${name} ${signal}`);
    for (const { name, tier } of having) {
      const since = spells[name]?.since ?? now;
      const lead = (other: Seen): number => since - (spells[other.name]?.since ?? since);
      const source = seen.find((other) => rank(other.tier) < rank(tier) && lead(other) > 0 && lead(other) < CASCADE_MS);
      if (source) found.cascades.push({ signal, from: source.name, to: name });
      // This vault tells of its own troubles as they happen.
      if (id || !tier || (before.spells[name] && !before.spells[name].ended)) continue;
      const severity = source ? 'high' : signal === 'out-of-sync' ? 'low' : 'medium';
      notify(vault, {
        event: 'health',
        about: `health ${name} ${signal}`,
        severity,
        state: signal,
        title: `${name}: ${signal}`,
        text: source ? `This is a cascade: it showed in ${source.name} first.` : '',
      });
    }
  }
  return found;
}
