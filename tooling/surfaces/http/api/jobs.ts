import * as z from 'zod';
import {
  addJob,
  attemptSchema,
  changeJob,
  listedJobSchema,
  listJobs,
  newJobSchema,
  showJob,
} from '../../../features/automation/jobs/index.js';
import type { Connection } from '../../mcp/tool.js';
import { defineRoute, type Route } from './route.js';

const actorOf = ({ isPerson, caller }: Connection): string | undefined => (isPerson ? undefined : caller.name);

export const JOB_ROUTES: Route[] = [
  defineRoute({
    method: 'GET',
    path: '/jobs',
    summary: 'List jobs',
    role: 'local',
    input: listJobs.input,
    output: z.object({ jobs: z.array(listedJobSchema) }),
    run: ({ vault }, input) => listJobs(vault, input),
  }),
  defineRoute({
    method: 'POST',
    path: '/jobs',
    summary: 'Add a job',
    role: 'agent',
    input: newJobSchema.omit({ actor: true }),
    output: listedJobSchema,
    run: (connection, input) => addJob(connection.vault, { ...input, actor: actorOf(connection) }, connection.caller),
  }),
  defineRoute({
    method: 'GET',
    path: '/jobs/{name}',
    summary: 'Show a job and its attempts',
    role: 'agent',
    input: showJob.input.pick({ name: true }),
    output: listedJobSchema.extend({ definition: z.string(), attempts: z.array(attemptSchema) }),
    run: (connection, input) => showJob(connection.vault, { ...input, actor: actorOf(connection) }),
  }),
  defineRoute({
    method: 'POST',
    path: '/jobs/{name}/{action}',
    summary: 'Run, pause, resume or cancel a job',
    role: 'agent',
    input: changeJob.input.omit({ actor: true }),
    output: listedJobSchema,
    run: (connection, input) => changeJob(connection.vault, { ...input, actor: actorOf(connection) }),
  }),
];
