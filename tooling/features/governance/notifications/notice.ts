import * as z from 'zod';

/** From the least to the most urgent. */
export const SEVERITIES = ['low', 'medium', 'high', 'critical'] as const;
export const EVENTS = ['approval', 'denial', 'conflict', 'sync', 'commit', 'job', 'health', 'test'] as const;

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
