// This device's own record of what it has asked. It goes by this, and never by a note, which anyone could edit.

import * as z from 'zod';
import { DAY_MS } from '../../../core/clock.js';
import { crypto } from '../../../core/hash.js';
import { editNote, withProperties } from '../../../core/note/edit.js';
import { audit } from '../../../core/vault/audit-log.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { identity } from '../../../core/vault/identity.js';
import { type DiskPath, toDisk, writablePath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { createAtomically } from '../../../core/vault/write.js';
import { notify } from '../notifications/index.js';
import { type Decision, decisionSchema, readDecision } from './decision.js';
import { pathOf, type Request, readRequest, requestSchema, requestText, STATES, type State } from './request.js';

export interface Approval extends Request {
  path: string;
  state: State;
  decision: Decision | null;
  /** The decisions that count for nothing, and why. */
  ignored: string[];
  /** Details that only the device that asked has. */
  local?: string;
}

const entrySchema = z.object({
  request: requestSchema,
  action: z.string(),
  state: z.enum(STATES),
  decision: decisionSchema.optional(),
  isUsed: z.boolean(),
  local: z.string().optional(),
});
export type Entry = z.output<typeof entrySchema>;

const KEPT_MS = 30 * DAY_MS;

export const ledger = (root: DiskPath): DeviceState<Entry> => new DeviceState(root, 'approval', entrySchema, true);

function announce(vault: Vault, { id, requester, reason, payload, room }: Request, state: State, actor: string): void {
  audit(vault.root, { kind: 'approval', actor, subject: payload.summary, outcome: state, detail: `${id}: ${reason}` });
  const isOpen = state === 'pending';
  notify(vault, {
    event: 'approval',
    about: `approval ${id}`,
    state,
    room,
    severity: isOpen ? 'high' : 'low',
    ends: isOpen ? undefined : 'resolve',
    title: isOpen ? `${requester} asks for approval` : `${requester}'s request: ${state}`,
    text: `${payload.summary.slice(0, 1000)}${isOpen ? `\n${reason}\nDecide with: cairn approvals approve ${id}` : ''}`,
  });
}

/** `action` is a hash of exactly what is to be done. */
export function openRequest(
  vault: Vault,
  asked: Omit<Request, 'id' | 'device' | 'created' | 'deadline'>,
  action: string,
  lastsMs: number,
  local?: string,
): Request {
  const { root } = vault;
  const created = new Date().toISOString();
  const id = `${created.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}-${crypto().randomBytes(3).toString('hex')}`;
  const request = requestSchema.parse({
    ...asked,
    id,
    device: identity().name,
    created,
    deadline: new Date(Date.now() + lastsMs).toISOString(),
  });
  const old = [...ledger(root).all()].flatMap(([other, entry]) =>
    Date.now() - Date.parse(entry.request.deadline) > KEPT_MS ? [other] : [],
  );
  ledger(root).update([id, ...old], (_entry, key) =>
    key === id ? { request, action, state: 'pending', isUsed: false, local } : undefined,
  );
  createAtomically(toDisk(root, writablePath(root, pathOf(id))), requestText(request));
  announce(vault, request, 'pending', asked.requester);
  return request;
}

const stateOf = (request: Request, decision: Decision | undefined): State =>
  decision?.state ?? (new Date().toISOString() > request.deadline ? 'timeout' : 'pending');

/** Only a pending request changes, or an unused approval, which a concurrent denial still overturns. */
function settle(vault: Vault, id: string, decision: Decision | undefined, isCancelled: boolean): Entry | undefined {
  const entries = ledger(vault.root);
  const changed = [] as Entry[];
  const next = (entry: Entry): State => {
    if (entry.isUsed || (entry.state !== 'pending' && entry.state !== 'approved')) return entry.state;
    if (isCancelled) return 'cancelled';
    const staysApproved = entry.state === 'approved' && !decision;
    return staysApproved ? 'approved' : stateOf(entry.request, decision);
  };
  const known = entries.get(id);
  if (!known || next(known) === known.state) return known;
  entries.update([id], (entry) => {
    if (entry && next(entry) !== entry.state) changed.push({ ...entry, state: next(entry), decision });
    return changed[0] ?? entry;
  });
  for (const { request, state } of changed) {
    if (readRequest(vault.root, id))
      editNote(vault.root, pathOf(id), (text, note) => withProperties(text, note, { state }));
    announce(vault, request, state, decision ? `${decision.by} on ${decision.device}` : request.requester);
  }
  return entries.get(id);
}

/** A request of any device, as it stands now. */
export function approvalOf(vault: Vault, id: string, { cancel = false } = {}): Approval | undefined {
  const own = ledger(vault.root).get(id);
  const noted = readRequest(vault.root, id);
  const request = own?.request ?? noted?.request;
  if (!request) return undefined;
  const { decision, ignored } = readDecision(vault.root, request);
  const settled = settle(vault, id, decision, cancel);
  if (settled)
    return {
      ...request,
      path: pathOf(id),
      state: settled.state,
      decision: settled.decision ?? null,
      ignored,
      local: settled.local,
    };
  // What another device says of its own request is only shown, and lets nothing run here.
  const claimed = STATES.find(
    (state) =>
      state === noted?.claimed &&
      (state === 'cancelled' || state === 'timeout' || (state !== 'pending' && ignored.length > 0)),
  );
  return {
    ...request,
    path: pathOf(id),
    state: claimed ?? stateOf(request, decision),
    decision: decision ?? null,
    ignored,
  };
}

/** Notices decisions that have arrived, and deadlines that have passed. */
export function settlePending(vault: Vault): void {
  for (const [id, { state }] of ledger(vault.root).all()) if (state === 'pending') approvalOf(vault, id);
}
