import * as z from 'zod';
import * as jobs from '../../../features/automation/jobs/index.js';
import { runOperation } from '../../operations/run.js';
import { defineTool, nextOffset, pageFields, pageOf } from '../tool.js';

/** As written, and not as parsed: a job's note keeps what was given. */
const duration = z.string().optional().describe('Such as 30s or 5m');

export const addJob = defineTool({
  name: 'add_job',
  operation: 'addJob',
  title: 'Schedule a job',
  description:
    "Has something done later, again and again, or once a condition holds, while `cairn serve` runs. Use it for a reminder or a follow-up. What the policy does not allow needs the person's approval.",
  input: jobs.addJob.input
    .pick({
      name: true,
      when: true,
      do: true,
      until: true,
      timezone: true,
      fallback: true,
      on_timeout: true,
      description: true,
    })
    .extend({
      timeout: duration,
      wait_timeout: duration,
      after: z.array(z.string()).optional().describe('Jobs that must have succeeded'),
    }),
  output: jobs.listedJobSchema,
  hints: { openWorldHint: true },
  needsWholeVault: true,
  run: ({ vault, home = vault, caller, folder }, input) =>
    runOperation(home, 'addJob', { ...input, folder, actor: caller.name }, caller),
});

export const listJobs = defineTool({
  name: 'list_jobs',
  operation: 'jobs',
  title: 'List jobs',
  description:
    'Lists the jobs, with their status and next time. Use it before you add one, and to see how yours stand.',
  input: jobs.listJobs.input.extend(pageFields(30, 200)),
  output: z.object({ jobs: z.array(jobs.listedJobSchema), nextOffset }),
  needsWholeVault: true,
  async run({ vault, home = vault }, { status, ...page }) {
    const { items, ...more } = pageOf((await runOperation(home, 'jobs', { status })).jobs, page);
    return { jobs: items, ...more };
  },
});

export const jobLogs = defineTool({
  name: 'job_logs',
  operation: 'job',
  title: "Read a job's output",
  description: 'Gives the last two attempts of a job of yours, with their output. Use it once the job has run.',
  input: jobs.showJob.input.pick({ name: true }),
  output: jobs.listedJobSchema.extend({ attempts: z.array(jobs.attemptSchema) }),
  needsWholeVault: true,
  async run({ vault, home = vault, caller }, { name }) {
    const job = await runOperation(home, 'job', { name, actor: caller.name });
    return { ...job, attempts: job.attempts.slice(-2) };
  },
});

export const manageJob = defineTool({
  name: 'manage_job',
  operation: 'changeJob',
  title: 'Start, pause or cancel a job',
  description:
    "Runs, pauses, resumes or cancels a job of yours. Use it when plans change. The person's jobs are theirs alone.",
  input: jobs.changeJob.input.pick({ name: true, action: true }),
  output: jobs.listedJobSchema,
  hints: { openWorldHint: true },
  needsWholeVault: true,
  run: ({ vault, home = vault, caller }, input) => runOperation(home, 'changeJob', { ...input, actor: caller.name }),
});
