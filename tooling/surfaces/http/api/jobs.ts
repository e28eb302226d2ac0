import * as z from 'zod';
import {
  addJob,
  attemptSchema,
  changeJob,
  listedJobSchema,
  listJobs,
  showJob,
} from '../../../features/automation/jobs/index.js';
import type { Connection } from '../../mcp/tool.js';
import { runOperation } from '../../operations/run.js';
import { defineRoute, type Route } from './route.js';

const actorOf = ({ isPerson, caller }: Connection): string | undefined => (isPerson ? undefined : caller.name);

export const JOB_ROUTES: Route[] = [
  defineRoute({
    method: 'GET',
    path: '/jobs',
    operation: 'jobs',
    role: 'local',
    input: listJobs.input,
    output: z.object({ jobs: z.array(listedJobSchema) }),
    run: ({ vault }, input) => runOperation(vault, 'jobs', input),
  }),
  defineRoute({
    method: 'POST',
    path: '/jobs',
    operation: 'addJob',
    role: 'agent',
    input: addJob.input.omit({ actor: true }),
    output: listedJobSchema,
    run: (connection, input) =>
      runOperation(connection.vault, 'addJob', { ...input, actor: actorOf(connection) }, connection.caller),
  }),
  defineRoute({
    method: 'GET',
    path: '/jobs/{name}',
    operation: 'job',
    role: 'agent',
    input: showJob.input.pick({ name: true }),
    output: listedJobSchema.extend({ definition: z.string(), attempts: z.array(attemptSchema) }),
    run: (connection, input) => runOperation(connection.vault, 'job', { ...input, actor: actorOf(connection) }),
  }),
  defineRoute({
    method: 'POST',
    path: '/jobs/{name}/{action}',
    operation: 'changeJob',
    role: 'agent',
    input: changeJob.input.omit({ actor: true }),
    output: listedJobSchema,
    run: (connection, input) => runOperation(connection.vault, 'changeJob', { ...input, actor: actorOf(connection) }),
  }),
];
