import * as z from 'zod';
import {
  type Approval,
  decideApproval,
  listApprovals,
  STATES,
  showApproval,
} from '../../../features/governance/approvals/index.js';
import { runOperation } from '../../operations/run.js';
import { defineRoute, type Route } from './route.js';

const text = z.string();
const maybe = z.string().nullable();
const row = z.object({
  id: text,
  kind: text,
  requested_by: text,
  device: text,
  reason: text,
  payload: z.record(text, z.unknown()),
  status: z.enum(STATES),
  decided_by: maybe,
  decided_at: maybe,
  decision_comment: maybe,
  timeout_at: text,
  created_at: text,
});

function rowOf({
  id,
  kind,
  requester,
  device,
  reason,
  payload,
  state,
  decision,
  deadline,
  created,
}: Approval): z.output<typeof row> {
  return {
    id,
    kind,
    requested_by: requester,
    device,
    reason,
    payload,
    status: state,
    timeout_at: deadline,
    created_at: created,
    decided_by: decision?.by ?? null,
    decided_at: decision?.time ?? null,
    decision_comment: decision?.comment ?? null,
  };
}

export const APPROVAL_ROUTES: Route[] = [
  defineRoute({
    method: 'GET',
    path: '/approvals',
    operation: 'approvals',
    role: 'reader',
    input: z.strictObject({ status: listApprovals.input.shape.state, limit: listApprovals.input.shape.limit }),
    output: z.object({ rows: z.array(row), status: text, count: z.number() }),
    async run({ vault }, { status = 'pending', limit }) {
      const { approvals } = await runOperation(vault, 'approvals', { state: status, limit });
      return { rows: approvals.map(rowOf), status, count: approvals.length };
    },
  }),
  defineRoute({
    method: 'POST',
    path: '/approvals/reset-auto-tuning',
    operation: 'resetLearning',
    role: 'admin',
    input: z.strictObject({}),
    output: z.object({ ok: z.boolean(), reset_at: text, rules_reset: z.number() }),
    run: async ({ vault }) => ({
      ok: true,
      reset_at: new Date().toISOString(),
      rules_reset: (await runOperation(vault, 'resetLearning', {})).forgotten,
    }),
  }),
  defineRoute({
    method: 'GET',
    path: '/approvals/{id}',
    operation: 'approval',
    role: 'reader',
    input: showApproval.input,
    output: row,
    run: async ({ vault }, input) => rowOf(await runOperation(vault, 'approval', input)),
  }),
  defineRoute({
    method: 'POST',
    path: '/approvals/{id}/decide',
    operation: 'decide',
    role: 'admin',
    output: row,
    input: decideApproval.input
      .pick({ id: true, scope: true, comment: true })
      .extend({ status: decideApproval.input.shape.state }),
    run: async ({ vault, caller }, { status, ...input }) =>
      rowOf(await runOperation(vault, 'decide', { ...input, state: status, by: caller.name })),
  }),
];
