import * as z from 'zod';
import { review, settleCandidate } from '../../../features/memory/review/index.js';
import { runOperation } from '../../operations/run.js';
import { defineRoute, type Route } from './route.js';

const text = z.string();
const candidate = z.object({
  id: text,
  text,
  source: text,
  date: text,
  project: text.nullable(),
  conflictsWith: z.object({ path: text, text, date: text }).optional(),
});

export const REVIEW_ROUTES: Route[] = [
  defineRoute({
    method: 'GET',
    path: '/review',
    operation: 'review',
    role: 'reader',
    input: review.input.pick({ limit: true, project: true }),
    output: z.object({ candidates: z.array(candidate), total: z.number() }),
    run: ({ vault }, input) => runOperation(vault, 'review', input),
  }),
  defineRoute({
    method: 'POST',
    path: '/review/{id}',
    operation: 'settleCandidate',
    // What is kept becomes the person's rule, so no agent's token will do.
    role: 'admin',
    input: settleCandidate.input,
    output: z.object({ id: text, path: text.nullable(), archived: z.array(text) }),
    run: ({ vault }, input) => runOperation(vault, 'settleCandidate', input),
  }),
];
