import * as z from 'zod';
import { type Backoff, backoffMs } from '../../../core/backoff.js';
import { DAY_MS, HOUR_MS, isRecent } from '../../../core/clock.js';
import { CairnError } from '../../../core/errors.js';
import { SEVERITIES } from '../../../core/settings/sections/notifications.js';
import { audit } from '../../../core/vault/audit-log.js';
import { vaultStateFile } from '../../../core/vault/device-folders.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { withFileLock } from '../../../core/vault/lock.js';
import { isTrusted } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { headline, type Notice } from './notice.js';
import { dispatch } from './notify.js';
import { alerts, type Item, outbox } from './outbox.js';
import { KEEPS_APART, PACE_MS } from './requests.js';
import { send } from './send.js';
import { asTrustable, type NotifySettings, notifySettings } from './settings.js';

const MAX_ATTEMPTS = 12;
const MAX_JOINED = 10;
/** An alert that nothing resolves is forgotten after this long. */
const RETRY: Backoff = { firstMs: 6000, maxMs: 1.2 * HOUR_MS, jitter: 1 / 3 };
const ALERT_MS = 7 * DAY_MS;

/** For each channel: when it was sent something in the last hour, and when it may be next. */
const paceSchema = z.object({ sent: z.array(z.number()), restsUntil: z.number() });

function joined(notices: readonly Notice[]): Notice {
  const worst = notices.reduce((a, b) => (SEVERITIES.indexOf(b.severity) > SEVERITIES.indexOf(a.severity) ? b : a));
  if (notices.length === 1) return worst;
  const text = notices
    .map((notice) => `${headline(notice)}\n${notice.text.slice(0, 1800 / notices.length - 60)}`.trim().toWellFormed())
    .join('\n\n');
  return { ...worst, ends: undefined, title: `${notices.length} notifications: ${worst.event}`, text };
}

function escalate(vault: Vault, settings: NotifySettings): void {
  const open = alerts(vault.root);
  for (const [id, { notice, told, levels }] of open.all()) {
    const due = levels.filter((level) => level.due <= Date.now());
    if (Date.now() - Date.parse(notice.time) > ALERT_MS) open.set(id, undefined);
    if (due.length === 0) continue;
    const more = dispatch(
      vault,
      settings,
      due.flatMap(({ channels }) => channels),
      { ...notice, text: `${notice.text}\nNobody has answered. Stop this with: cairn ack ${id}` },
    );
    open.update(
      [id],
      (alert) => alert && { notice, told: [...told, ...more], levels: levels.filter((level) => !due.includes(level)) },
    );
  }
}

/** Sends what is due to one channel, in order. Returns when to look again. */
async function drainChannel({ root }: Vault, { channels, notify }: NotifySettings, name: string): Promise<number> {
  const queue = outbox(root);
  const paces = new DeviceState(root, 'pace', paceSchema);
  const channel = channels[name];
  for (;;) {
    const items = [...queue.all()].filter(([, item]) => item.channel === name).sort(([a], [b]) => (a < b ? -1 : 1));
    const [[, first] = []] = items;
    if (!first) return Number.POSITIVE_INFINITY;
    const { sent: all, restsUntil } = paces.get(name) ?? { sent: [], restsUntil: 0 };
    const sent = all.filter((time) => isRecent(time, HOUR_MS));
    const next = Math.max(
      Math.min(...items.map(([, { due }]) => due)),
      restsUntil,
      sent.length >= notify.per_hour ? (sent.at(-notify.per_hour) ?? 0) + HOUR_MS : 0,
    );
    // A wait of more than a day can only come from a clock that was set back.
    if (next > Date.now() && next - Date.now() < DAY_MS) return next;

    const isUsable = channel && channel.type !== 'console' && isTrusted(root, asTrustable(name, channel));
    const batch = items
      .filter(([, item]) => item.notice.event === first.notice.event)
      .slice(0, isUsable && KEEPS_APART.test(channel.type) ? 1 : MAX_JOINED);
    const notice = joined(batch.map(([, item]) => item.notice));
    const failure = isUsable
      ? await send(channel, notice)
      : { problem: 'the channel is gone, or waits for trust', isFinal: !channel };
    const isOver = !failure || failure.isFinal || first.attempts + 1 >= MAX_ATTEMPTS;
    const backOff = backoffMs(first.attempts + 1, RETRY);
    const rest = isOver
      ? (PACE_MS[channel?.type ?? 'console'] ?? 0)
      : Math.min(12 * HOUR_MS, Math.max(backOff, 'waitMs' in failure ? (failure.waitMs ?? 0) : 0));
    queue.update(
      batch.map(([key]) => key),
      (item): Item | undefined =>
        item && !isOver ? { ...item, attempts: item.attempts + 1, problem: failure.problem } : undefined,
    );
    paces.set(name, { sent: failure ? sent : [...sent, Date.now()], restsUntil: Date.now() + rest });
    if (isOver)
      audit(root, {
        kind: 'notification',
        actor: name,
        subject: headline(notice),
        outcome: failure ? 'failed' : 'sent',
        detail: failure?.problem ?? '',
      });
  }
}

/** Escalates and sends all that is due. Returns when to look again, in Unix milliseconds. */
export async function deliverDue(vault: Vault): Promise<number> {
  const { root } = vault;
  if (outbox(root).count() + alerts(root).count() === 0) return Number.POSITIVE_INFINITY;
  const work = async (): Promise<number> => {
    const settings = notifySettings(vault);
    escalate(vault, settings);
    const names = new Set([...outbox(root).all().values()].map(({ channel }) => channel));
    const next = await Promise.all([...names].map((name) => drainChannel(vault, settings, name)));
    return Math.min(...next, ...[...alerts(root).all().values()].flatMap(({ levels }) => levels.map(({ due }) => due)));
  };
  return withFileLock(vaultStateFile(root, 'outbox.lock'), work, 30_000).catch((error: unknown) => {
    if (error instanceof CairnError && error.code === 'busy') return Number.POSITIVE_INFINITY;
    throw error;
  });
}
