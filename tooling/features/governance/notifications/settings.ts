import * as z from 'zod';
import { toYaml } from '../../../core/note/compose.js';
import { durationField, variableField } from '../../../core/operation.js';
import { patterns } from '../../../core/settings/settings.js';
import { validate } from '../../../core/validate.js';
import { SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { EVENTS, SEVERITIES } from './notice.js';

const address = z
  .url({ protocol: /^https?$/ })
  .refine((url) => !/^\w+:\/\/[^/]*@/.test(url), 'must not hold a password; use url_env');
const mailbox = z.string().regex(/^[^\s@<>,;]+@[^\s@<>,;]+$/, 'expected a mail address');

/** A chat service's webhook address is itself a secret. */
export const channelSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('console') }),
  z.strictObject({ type: z.enum(['slack', 'teams', 'discord']), url_env: variableField }),
  z.strictObject({
    type: z.literal('telegram'),
    key_env: variableField,
    chat: z.coerce.string().regex(/^(?:-?\d+|@\w+)$/),
    url: address.default('https://api.telegram.org'),
  }),
  z.strictObject({
    type: z.literal('pagerduty'),
    key_env: variableField,
    url: address.default('https://events.pagerduty.com'),
  }),
  z.strictObject({
    type: z.literal('opsgenie'),
    key_env: variableField,
    url: address.default('https://api.opsgenie.com'),
  }),
  z.strictObject({ type: z.literal('webhook'), url: address, key_env: variableField }),
  z.strictObject({
    type: z.literal('smtp'),
    host: z.string().min(1),
    port: z.coerce.number().int().min(1).max(65535).default(587),
    from: mailbox,
    to: patterns.pipe(z.array(mailbox).min(1)),
    user: z.string().optional(),
    key_env: variableField.optional(),
    ca_file: z.string().optional(),
  }),
]);
export type Channel = z.output<typeof channelSchema>;

const oneOf = <Value extends string>(
  values: readonly Value[],
): z.ZodPipe<typeof patterns, z.ZodType<Value[], string[]>> =>
  patterns.pipe(z.array(z.enum(values)) as z.ZodType<Value[], string[]>);
const ruleSchema = z.strictObject({
  events: oneOf(EVENTS),
  severities: oneOf(SEVERITIES),
  rooms: patterns,
  states: patterns,
  channels: patterns,
  escalate: z.array(z.strictObject({ after: durationField, channels: patterns })).default([]),
});
export type NotifyRule = z.output<typeof ruleSchema>;

const settingsSchema = z.object({
  channels: z.record(z.string(), channelSchema).default({}),
  notify: z
    .strictObject({
      rules: z.array(ruleSchema).prefault([{ severities: ['medium', 'high', 'critical'] }]),
      deduplicate: durationField.prefault('5m'),
      group: durationField.prefault('0s'),
      per_hour: z.int().min(1).default(120),
    })
    .prefault({}),
});
export type NotifySettings = z.output<typeof settingsSchema>;

export const notifySettings = (vault: Vault): NotifySettings =>
  validate(settingsSchema, vault.settings(), 'bad-settings', SETTINGS_FILE);

export const asTrustable = (name: string, channel: Channel): Trustable => ({
  id: `channel:${name}`,
  content: toYaml(channel),
});
export const trustableChannels = (vault: Vault): Trustable[] =>
  Object.entries(notifySettings(vault).channels).map((pair) => asTrustable(...pair));

/** These stop no other channel from being told. */
export function mistakesIn({ channels, notify }: NotifySettings): string[] {
  const named = notify.rules.flatMap((rule) => [rule, ...rule.escalate].flatMap((level) => level.channels));
  return [...new Set(named)]
    .filter((name) => !Object.hasOwn(channels, name))
    .map((name) => `A rule names the channel ${name}, and there is none.`);
}
