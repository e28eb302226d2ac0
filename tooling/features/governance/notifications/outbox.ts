import * as z from 'zod';
import { SEVERITIES } from '../../../core/settings/sections/notifications.js';
import { audit } from '../../../core/vault/audit-log.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { announceQueued } from '../../../core/vault/queued.js';
import { headline, type Notice, noticeSchema } from './notice.js';

const MAX_QUEUED = 1000;

const itemSchema = z.object({
  channel: z.string(),
  notice: noticeSchema,
  due: z.number(),
  attempts: z.number(),
  problem: z.string().optional(),
});
export type Item = z.output<typeof itemSchema>;

/** A matter that is still open: who was told of it, and who is next. */
const alertSchema = z.object({
  notice: noticeSchema,
  told: z.array(z.string()),
  levels: z.array(z.object({ due: z.number(), channels: z.array(z.string()) })),
});
export type Alert = z.output<typeof alertSchema>;

/** Keys sort in the order of queueing. */
export const outbox = (root: DiskPath): DeviceState<Item> => new DeviceState(root, 'outbox', itemSchema, true);
export const alerts = (root: DiskPath): DeviceState<Alert> => new DeviceState(root, 'alert', alertSchema);

let queuedHere = 0;

export function enqueue(root: DiskPath, channel: string, notice: Notice, due: number): void {
  if (outbox(root).count() >= MAX_QUEUED) {
    const urgency = ([, item]: [string, Item]): number => SEVERITIES.indexOf(item.notice.severity);
    const [[key, dropped] = []] = [...outbox(root).all()].sort((a, b) => urgency(a) - urgency(b));
    outbox(root).set(key ?? '', undefined);
    if (dropped)
      audit(root, {
        kind: 'notification',
        actor: dropped.channel,
        subject: headline(dropped.notice),
        outcome: 'dropped',
        detail: 'the outbox is full',
      });
  }
  outbox(root).set(`${Date.now()}-${String(queuedHere++).padStart(9, '0')}-${process.pid}`, {
    channel,
    notice,
    due,
    attempts: 0,
  });
  announceQueued(root);
}
