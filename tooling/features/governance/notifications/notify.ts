import * as z from 'zod';
import { sha256 } from '../../../core/hash.js';
import type { NotifyRule } from '../../../core/settings/sections/notifications.js';
import { foldName } from '../../../core/text/fold.js';
import { clip } from '../../../core/text/lines.js';
import { shareable } from '../../../core/text/private.js';
import { redactCommand } from '../../../core/text/secrets.js';
import { logTrouble } from '../../../core/vault/device-log.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { isTrusted } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { headline, type Notice } from './notice.js';
import { alerts, enqueue } from './outbox.js';
import { asTrustable, mistakesIn, type NotifySettings, notifySettings } from './settings.js';

/** `about` names the matter, such as `job backup`. */
export type News = Omit<Notice, 'id' | 'time'> & { about: string };

const MAX_TEXT_CHARS = 1500;
const PAGERS = ['pagerduty', 'opsgenie'];
const idOf = (about: string): string => sha256(about).slice(0, 8);

function matches(
  { events, severities, rooms, states }: NotifyRule,
  { event, severity, room = '', state }: Notice,
): boolean {
  const has = (list: readonly string[], value: string): boolean =>
    list.length === 0 || list.map(foldName).includes(foldName(value));
  return has(events, event) && has(severities, severity) && has(rooms, room) && has(states, state);
}

export function toNotice({ about, title, text, ...news }: News): Notice {
  const safe = (words: string): string =>
    redactCommand(shareable(words.slice(0, 20 * MAX_TEXT_CHARS))).replace(/[^\P{Cc}\n]|\p{Cf}/gu, ' ');
  return {
    ...news,
    id: idOf(about),
    time: new Date().toISOString(),
    title: clip(safe(title), 120),
    text: safe(text).slice(0, MAX_TEXT_CHARS).toWellFormed(),
  };
}

/** Hands a notice to those of the channels that this device trusts, and returns their names. */
export function dispatch(
  { root }: Vault,
  { channels, notify: { group } }: NotifySettings,
  names: readonly string[],
  notice: Notice,
): string[] {
  return Object.entries(channels).flatMap(([name, channel]) => {
    if (!names.includes(name) || !isTrusted(root, asTrustable(name, channel))) return [];
    if (channel.type === 'console')
      process.stderr.write(`cairn: ${headline(notice)}\n${notice.text.replace(/^(?=.)/gm, '  ')}\n`);
    else enqueue(root, name, notice, Date.now() + (notice.severity === 'critical' ? 0 : group));
    return name;
  });
}

function isRepeat({ root }: Vault, { id, state, severity }: Notice, windowMs: number): boolean {
  const recent = new DeviceState(root, 'noticed', z.object({ what: z.string(), time: z.number() }));
  const now = Date.now();
  const what = `${state} ${severity}`;
  let repeats = false;
  recent.update([id], (last) => {
    repeats = last?.what === what && Math.abs(now - last.time) < windowMs;
    return repeats ? last : { what, time: now };
  });
  recent.update(
    [...recent.all()].flatMap(([other, { time }]) => (now - time > windowMs ? [other] : [])),
    () => undefined,
  );
  return repeats;
}

function route(vault: Vault, notice: Notice): void {
  const settings = notifySettings(vault);
  if (isRepeat(vault, notice, settings.notify.deduplicate)) return;
  for (const problem of mistakesIn(settings)) logTrouble('notify', problem);
  const rules = settings.notify.rules.filter((rule) => matches(rule, notice));
  // A success would open an incident that nothing ever closes.
  const isSuccess = notice.state === 'completed';
  const named = rules
    .flatMap(({ channels }) => (channels.length > 0 ? channels : Object.keys(settings.channels)))
    .filter((name) => !isSuccess || !PAGERS.includes(settings.channels[name]?.type ?? ''));
  const open = alerts(vault.root).get(notice.id);
  const told = dispatch(vault, settings, [...named, ...(notice.ends ? (open?.told ?? []) : [])], notice);
  const levels = (isSuccess ? [] : rules).flatMap(({ escalate }) =>
    escalate.map(({ channels }, at) => ({
      channels,
      due: escalate.slice(0, at + 1).reduce((due, { after }) => due + after, Date.now()),
    })),
  );
  const staysOpen = !notice.ends && !isSuccess && told.length + levels.length > 0;
  if (open || staysOpen)
    alerts(vault.root).set(
      notice.id,
      notice.ends
        ? undefined
        : { notice, told: [...new Set([...(open?.told ?? []), ...told])], levels: open?.levels ?? levels },
    );
}

/** Queues a notification. It never waits for a network, and never fails its caller. */
export function notify(vault: Vault, news: News): void {
  try {
    if (vault.settings().channels) route(vault, toNotice(news));
  } catch (error) {
    logTrouble('notify', error);
  }
}

/** Says that a matter is over, to those who were told of it. */
export function resolveAlert(vault: Vault, about: string): void {
  const open = alerts(vault.root).get(idOf(about));
  if (open) notify(vault, { ...open.notice, about, text: '', state: 'resolved', ends: 'resolve' });
}
