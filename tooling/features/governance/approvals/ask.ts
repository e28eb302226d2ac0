// Settles an "ask": by a grant, an earlier approval, the classifier, or the person.

import { HOUR_MS, isRecent } from '../../../core/clock.js';
import { codeOf } from '../../../core/errors.js';
import { fieldsOf } from '../../../core/guards.js';
import { sha256 } from '../../../core/hash.js';
import { spelledOut } from '../../../core/text/lines.js';
import { redactCommand } from '../../../core/text/secrets.js';
import { withLock } from '../../../core/vault/lock.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { Action, Verdict } from '../permissions/index.js';
import { type Caller, decisionFor, summaryOf } from './caller.js';
import { grants, isGranted } from './grants.js';
import { type Approval, approvalOf, ledger, openRequest } from './ledger.js';
import { decideApproval } from './operations.js';
import type { Request } from './request.js';
import { untilDecided } from './wait.js';

type Outcome = Pick<Verdict, 'action' | 'rule' | 'source'> & { approval?: string };

/** A denied request is not put to the person again so soon. */
const DENIAL_HOLDS_MS = 5 * 60_000;
const MAX_PENDING = 50;
const MAX_SHOWN_CHARS = 20_000;

const outcome = (action: Outcome['action'], rule: string): Outcome => ({ action, rule, source: 'policy' });

/** Nothing in it is unseen: a control or an invisible character is spelled out. */
function shown(text: string): string {
  const safe = redactCommand(text).replace(/[^\P{Cc}\n\t]|\p{Cf}/gu, spelledOut);
  return safe.length > MAX_SHOWN_CHARS
    ? `${safe.slice(0, MAX_SHOWN_CHARS).toWellFormed()}\n[and ${safe.length - MAX_SHOWN_CHARS} more characters]`
    : safe;
}

function payloadOf(action: Action): Request['payload'] {
  const fields = Object.entries(
    typeof action.input === 'string' ? { input: action.input } : fieldsOf(action.input),
  ).map(([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`);
  return {
    tool: shown(action.tool),
    folder: shown(action.folder),
    summary: shown(summaryOf(action)),
    details: action.shell === undefined && fields.length > 0 ? shown(fields.join('\n')) : undefined,
  };
}

/** The latest request for this very action that is pending, or whose decision still applies. */
function findOpenApproval(vault: Vault, key: string): Approval | undefined {
  const own = [...ledger(vault.root).all()].filter(([, { action, isUsed }]) => action === key && !isUsed);
  return own
    .flatMap(([id]) => approvalOf(vault, id) ?? [])
    .findLast(({ state, decision, deadline }) => {
      const decided = Date.parse(decision?.time ?? '');
      return (
        state === 'pending' ||
        (state === 'denied' && isRecent(decided, DENIAL_HOLDS_MS)) ||
        (state === 'approved' && (isRecent(decided, HOUR_MS) || Date.now() < Date.parse(deadline)))
      );
    });
}

async function askPerson(
  vault: Vault,
  approval: Approval,
  { prompt, waitMs = 0, onWait, signal }: Caller,
): Promise<Approval> {
  if (approval.state !== 'pending' || (!prompt && waitMs === 0)) return approval;
  const over = new AbortController();
  if (!prompt) onWait?.(approval);
  const answering = prompt?.(approval, over.signal).then(async (choice) => {
    if (over.signal.aborted) return;
    await decideApproval(vault, { id: approval.id, ...decisionFor(choice ?? 'no') }).catch((error: unknown) => {
      // The first decision stands, so one that comes too late is no error.
      if (codeOf(error) !== 'already-decided') throw error;
    });
  });
  answering?.catch(() => over.abort());
  const decided = await untilDecided(vault, approval.id, {
    waitMs: prompt ? undefined : waitMs,
    signal: AbortSignal.any([over.signal, ...(signal ? [signal] : [])]),
  });
  over.abort();
  await answering;
  return signal?.aborted ? (approvalOf(vault, approval.id, { cancel: true }) ?? decided) : decided;
}

export async function ask(
  vault: Vault,
  action: Action,
  caller: Caller,
  verdict: Verdict,
  { classifier, approvalMs }: { classifier: boolean; approvalMs: number },
): Promise<Outcome> {
  const { root } = vault;
  const what = [caller.name, action.tool, action.folder, action.shell, action.paths, ...(action.commands ?? [])];
  const key = sha256(JSON.stringify([...what, action.shell === undefined ? action.input : null]));
  const grantKey = caller.session === undefined ? '' : sha256(JSON.stringify([...what, caller.session]));
  if (isGranted(root, grantKey)) return outcome('allow', 'granted for this session');

  const payload = payloadOf(action);
  const said =
    classifier && verdict.source !== 'doubt' && !findOpenApproval(vault, key)
      ? await (await import('./classifier.js')).classify(vault, payload)
      : null;
  if (said) return outcome(said.answer, `the classifier: ${said.reason}`);
  if (caller.asksItself) return verdict;

  const open = await withLock(root, 'approvals', () => {
    const known = findOpenApproval(vault, key);
    const pending = [...ledger(root).all().values()].filter(
      ({ state, request }) => state === 'pending' && Date.parse(request.deadline) > Date.now(),
    );
    if (known || pending.length >= MAX_PENDING) return known;
    // A rule with a secret in it could not be committed.
    const rules =
      verdict.source === 'default' &&
      verdict.proposals.every(
        (rule) => JSON.stringify(rule).length < 2000 && shown(JSON.stringify(rule)) === JSON.stringify(rule),
      )
        ? verdict.proposals
        : [];
    const asked = {
      kind: action.shell === undefined ? 'tool' : 'shell',
      requester: shown(caller.name),
      reason: shown(verdict.rule),
      room: caller.room,
      payload: caller.keepsInputLocal ? { ...payload, details: undefined } : payload,
      rules,
    };
    return approvalOf(
      vault,
      openRequest(vault, asked, key, approvalMs, caller.keepsInputLocal ? payload.details : undefined).id,
    );
  });
  if (!open) return outcome('deny', `${MAX_PENDING} requests wait already`);
  const { id, state, decision } = await askPerson(vault, open, caller);
  if (state === 'pending') return { ...verdict, approval: id };
  let isFirstUse = false;
  if (state === 'approved')
    ledger(root).update([id], (entry) => {
      isFirstUse = entry?.state === 'approved' && !entry.isUsed;
      return entry && { ...entry, isUsed: true };
    });
  if (state === 'approved' && !isFirstUse) return ask(vault, action, caller, verdict, { classifier, approvalMs });
  if (isFirstUse && decision?.scope === 'session' && grantKey)
    grants(root).set(grantKey, { from: Date.now(), request: id });
  return outcome(
    isFirstUse ? 'allow' : 'deny',
    `request ${id}: ${state}${decision?.comment ? `, "${decision.comment}"` : ''}`,
  );
}
