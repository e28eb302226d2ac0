// A request for approval, as a note that any device can read.

import * as z from 'zod';
import { sha256 } from '../../../core/hash.js';
import { composeNote } from '../../../core/note/compose.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { fenceFor } from '../../../core/text/lines.js';
import { namesIn } from '../../../core/vault/files.js';
import { type DiskPath, diskPath, stemOf, type VaultPath } from '../../../core/vault/paths.js';
import { ruleSchema } from '../permissions/index.js';

export const STATES = ['pending', 'approved', 'denied', 'timeout', 'cancelled'] as const;
export type State = (typeof STATES)[number];

export const ID = /^\d{8}-\d{6}-[\da-f]{6}$/;

/** All that a decision is bound to. */
export const requestSchema = z.object({
  id: z.string().regex(ID),
  kind: z.string(),
  requester: z.string(),
  device: z.string(),
  reason: z.string(),
  room: z.string().optional(),
  created: z.iso.datetime(),
  deadline: z.iso.datetime(),
  /** What would be done, with secrets redacted. */
  payload: z.object({ tool: z.string(), folder: z.string(), summary: z.string(), details: z.string().optional() }),
  /** What "always" and "never" would add to the policy. */
  rules: z.array(ruleSchema),
});
export type Request = z.output<typeof requestSchema>;

export const pathOf = (id: string): VaultPath => `approvals/${id}.md` as VaultPath;
export const digestOf = (request: Request): string => sha256(JSON.stringify(requestSchema.parse(request)));

export function requestText(request: Request): string {
  const { id, payload } = request;
  const fence = fenceFor(payload.summary);
  const body = `# Approval ${id}\n\n${fence}text\n${payload.summary}\n${fence}\n\nDecide with \`cairn approvals approve ${id}\` or \`deny\`. Editing this note decides nothing.`;
  return composeNote({ state: 'pending', ...requestSchema.parse(request) }, body);
}

/** `claimed` is the state that the note shows, which anyone could have written. */
export function readRequest(root: DiskPath, id: string): { request: Request; claimed: unknown } | undefined {
  const { properties } = (ID.test(id) && readNoteIfPresent(root, pathOf(id))) || {};
  const request = requestSchema.safeParse(properties).data;
  return request?.id === id ? { request, claimed: properties?.state } : undefined;
}

export const requestIds = (root: DiskPath): string[] =>
  namesIn(diskPath(root, 'approvals'))
    .map(stemOf)
    .filter((id) => ID.test(id));
