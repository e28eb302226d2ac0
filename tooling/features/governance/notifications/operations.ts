import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { durationField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { sleep } from '../../../core/processes.js';
import { changeSetting } from '../../../core/settings/edit.js';
import { channelSchema } from '../../../core/settings/sections/notifications.js';
import { validate } from '../../../core/validate.js';
import { audit } from '../../../core/vault/audit-log.js';
import { SETTINGS_FILE } from '../../../core/vault/paths.js';
import { accept, isTrusted } from '../../../core/vault/trust.js';
import { deliverDue } from './deliver.js';
import type { Notice } from './notice.js';
import { dispatch, toNotice } from './notify.js';
import { alerts, outbox } from './outbox.js';
import { send } from './send.js';
import { asTrustable, mistakesIn, notifySettings } from './settings.js';

export interface NotifyStatus {
  channels: { name: string; type: string; trusted: boolean; queued: number; problem?: string }[];
  alerts: (Notice & { escalates: boolean })[];
  warnings: string[];
}

export const notifyStatus = defineOperation(z.strictObject({}), async (vault): Promise<NotifyStatus> => {
  const queued = [...outbox(vault.root).all().values()];
  return {
    channels: Object.entries(notifySettings(vault).channels).map(([name, channel]) => {
      const own = queued.filter((item) => item.channel === name);
      return {
        name,
        type: channel.type,
        trusted: isTrusted(vault.root, asTrustable(name, channel)),
        queued: own.length,
        problem: own.find(({ problem }) => problem)?.problem,
      };
    }),
    warnings: mistakesIn(notifySettings(vault)),
    alerts: [...alerts(vault.root).all().values()].map(({ notice, levels }) => ({
      ...notice,
      escalates: levels.length > 0,
    })),
  };
});

export const addChannel = defineOperation(
  z.strictObject({
    name: z.string().regex(/^[a-z][\w-]{0,40}$/i, 'expected letters, digits and hyphens'),
    channel: z.record(z.string(), z.unknown()),
  }),
  async (vault, { name, channel }): Promise<NotifyStatus> => {
    if (/^(?:slack|teams|discord)$/.test(String(channel.type)) && channel.url)
      throw new CairnError(
        'usage',
        'That address is a secret. Put it in an environment variable, and name that with --url-env.',
      );
    const checked = validate(channelSchema, channel, 'usage', 'notify add');
    changeSetting(vault.root, SETTINGS_FILE, 'channels', name, channel);
    accept(vault.root, asTrustable(name, checked));
    return notifyStatus(vault, {});
  },
);

/** Sends one at once, past the rules and the queue. */
export const testChannels = defineOperation(
  z.strictObject({
    names: z.array(z.string()).default([]),
    message: z.string().default('Notifications reach this channel.'),
  }),
  async (vault, { names, message }): Promise<{ results: { channel: string; sent: boolean; problem?: string }[] }> => {
    const settings = notifySettings(vault);
    const chosen = names.length > 0 ? names : Object.keys(settings.channels);
    if (chosen.length === 0)
      throw new CairnError('not-found', 'No channel is set. `cairn notify add --help` shows how to add one.');
    const notice = toNotice({
      event: 'test',
      severity: 'low',
      state: 'test',
      about: `test ${Date.now()}`,
      title: 'A test from Cairn',
      text: message,
    });
    const problemWith = async (name: string): Promise<string | undefined> => {
      const channel = Object.hasOwn(settings.channels, name) ? settings.channels[name] : undefined;
      if (!channel) return 'there is no such channel';
      if (!isTrusted(vault.root, asTrustable(name, channel))) return 'it waits for `cairn trust`';
      if (channel.type === 'console') return void dispatch(vault, settings, [name], notice);
      const failure = await send(channel, notice);
      // A test must leave no incident open.
      if (!failure && /pagerduty|opsgenie/.test(channel.type)) await send(channel, { ...notice, ends: 'resolve' });
      return failure?.problem;
    };
    const problems = await Promise.all(chosen.map(problemWith));
    return { results: chosen.map((channel, at) => ({ channel, sent: !problems[at], problem: problems[at] })) };
  },
);

export const flushOutbox = defineOperation(
  z.strictObject({ wait: durationField.prefault('0s').describe('Stay for what comes due within this time') }),
  async (vault, { wait }): Promise<NotifyStatus> => {
    const end = Date.now() + wait;
    for (let next = await deliverDue(vault); next < end; next = await deliverDue(vault)) await sleep(next - Date.now());
    return notifyStatus(vault, {});
  },
);

export const acknowledge = defineOperation(
  z.strictObject({ ids: z.array(z.string()).default([]).describe('By default all') }),
  async (vault, { ids }): Promise<{ acknowledged: string[] }> => {
    const open = alerts(vault.root).all();
    const settings = notifySettings(vault);
    const unknown = ids.find((id) => !open.has(id));
    if (unknown)
      throw new CairnError(
        'not-found',
        `No alert ${unknown} is open on this device. \`cairn notify status\` lists them.`,
      );
    const chosen = [...open].filter(([id]) => ids.length === 0 || ids.includes(id));
    for (const [id, { notice, told }] of chosen) {
      alerts(vault.root).set(id, { notice, told, levels: [] });
      dispatch(
        vault,
        settings,
        told.filter((name) => /^(?:pagerduty|opsgenie)$/.test(settings.channels[name]?.type ?? '')),
        { ...notice, ends: 'acknowledge' },
      );
      audit(vault.root, {
        kind: 'notification',
        actor: 'you',
        subject: notice.title,
        outcome: 'acknowledged',
        detail: id,
      });
    }
    return { acknowledged: chosen.map(([id]) => id) };
  },
);
