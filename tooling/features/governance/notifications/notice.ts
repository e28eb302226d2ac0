import * as z from 'zod';
import { EVENTS, SEVERITIES } from '../../../core/settings/sections/notifications.js';

export const noticeSchema = z.object({
  event: z.enum(EVENTS),
  severity: z.enum(SEVERITIES),
  /** Such as `pending`, `failed` or `resolved`. */
  state: z.string(),
  /** The same for all notices about one matter. */
  id: z.string(),
  title: z.string(),
  text: z.string(),
  room: z.string().optional(),
  time: z.string(),
  /** What it does to the alert that earlier notices of this id opened. */
  ends: z.enum(['resolve', 'acknowledge']).optional(),
});

export type Notice = z.output<typeof noticeSchema>;

export const headline = ({ severity, ends, title }: Notice): string => `[${ends ? `${ends}d` : severity}] ${title}`;
