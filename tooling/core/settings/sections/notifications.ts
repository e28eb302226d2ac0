import * as z from 'zod';
import { addressField, durationField, variableField } from '../../fields.js';
import { patterns } from '../general.js';

/** From the least to the most urgent. */
export const SEVERITIES = ['low', 'medium', 'high', 'critical'] as const;
export const EVENTS = ['approval', 'denial', 'conflict', 'sync', 'commit', 'job', 'health', 'test'] as const;

const address = addressField('url_env').describe(
  "Where a webhook is sent, or a service's API if it is not the usual one.",
);
const key = variableField.describe(
  "The environment variable that holds the service's key, the webhook's signing secret or the mail password.",
);
const mailbox = z.string().regex(/^[^\s@<>,;]+@[^\s@<>,;]+$/, 'expected a mail address');

export const channelSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('console').describe('The kind of channel.') }),
  z.strictObject({
    type: z.enum(['slack', 'teams', 'discord']),
    url_env: variableField.describe(
      "The environment variable that holds a chat service's webhook address, which is a secret.",
    ),
  }),
  z.strictObject({
    type: z.literal('telegram'),
    key_env: key,
    chat: z.coerce
      .string()
      .regex(/^(?:-?\d+|@\w+)$/)
      .describe("The Telegram chat's number, or its `@name`."),
    url: address.default('https://api.telegram.org'),
  }),
  z.strictObject({ type: z.literal('pagerduty'), key_env: key, url: address.default('https://events.pagerduty.com') }),
  z.strictObject({ type: z.literal('opsgenie'), key_env: key, url: address.default('https://api.opsgenie.com') }),
  z.strictObject({ type: z.literal('webhook'), url: address, key_env: key }),
  z.strictObject({
    type: z.literal('smtp'),
    host: z.string().min(1).describe('The mail server.'),
    port: z.coerce.number().int().min(1).max(65535).default(587).describe("The mail server's port."),
    from: mailbox.describe("The sender's mail address."),
    to: patterns.pipe(z.array(mailbox).min(1)).describe("The recipients' mail addresses."),
    user: z.string().optional().describe('The login at the mail server. By default it is the sender.'),
    key_env: key.optional(),
    ca_file: z.string().optional().describe("The certificate of a private authority that signed the mail server's."),
  }),
]);
export type Channel = z.output<typeof channelSchema>;

export const channelsSection = z.record(z.string(), channelSchema).default({});

const oneOf = <Value extends string>(
  values: readonly Value[],
): z.ZodPipe<typeof patterns, z.ZodType<Value[], string[]>> =>
  patterns.pipe(z.array(z.enum(values)) as z.ZodType<Value[], string[]>);

// Strict, because a mistyped filter would send more than was meant.
const ruleSchema = z.strictObject({
  events: oneOf(EVENTS).describe(`Only these events: ${EVENTS.join(', ')}.`),
  severities: oneOf(SEVERITIES).describe(`Only these severities: ${SEVERITIES.join(', ')}.`),
  rooms: patterns.describe('Only what happens in these rooms.'),
  states: patterns.describe('Only these states, such as `pending` or `failed`.'),
  channels: patterns.describe('The channels that are told. With none named, all are.'),
  escalate: z
    .array(
      z.strictObject({
        after: durationField.describe('How long an alert may go unacknowledged, such as `15m`.'),
        channels: patterns.describe('The channels that are told then.'),
      }),
    )
    .default([]),
});
export type NotifyRule = z.output<typeof ruleSchema>;

export const notifySection = z
  .object({
    rules: z
      .array(ruleSchema)
      .prefault([{ severities: ['medium', 'high', 'critical'] }])
      .describe('What is sent where.'),
    deduplicate: durationField.prefault('5m').describe('For this long, the same notification is not sent again.'),
    group: durationField.prefault('0s').describe('Wait this long, and join what comes meanwhile.'),
    per_hour: z.int().min(1).default(120).describe('The most that one channel is sent in an hour. The rest waits.'),
  })
  .prefault({});
