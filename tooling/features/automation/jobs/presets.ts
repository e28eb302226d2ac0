import * as z from 'zod';
import { defineOperation } from '../../../core/operation.js';
import { identity } from '../../../core/vault/identity.js';
import { addJob } from './add.js';
import { type ListedJob, listJobs } from './views.js';

const PRESETS = {
  import: [
    { name: 'distill', when: 'manual', do: 'cairn: distill', timeout: '30m' },
    { name: 'import', when: '@hourly', do: 'cairn: import', timeout: '30m', triggers: ['distill'] },
  ],
  curate: [{ name: 'curate', when: 'cron: 0 4 * * *', do: 'cairn: curate --apply', timeout: '30m' }],
  digest: [{ name: 'digest', when: 'cron: 0 18 * * 0', do: 'cairn: digest week yesterday', report: true }],
} satisfies Record<string, z.input<typeof addJob.input>[]>;

/** Each device has its own histories to import, and so its own jobs for that. */
export const addPresets = defineOperation(
  z.strictObject({ names: z.array(z.enum(['import', 'curate', 'digest'])).min(1) }),
  async (vault, { names }): Promise<{ jobs: ListedJob[] }> => {
    const { jobs: existing } = await listJobs(vault, {});
    const jobs = [] as ListedJob[];
    for (const preset of new Set(names)) {
      const named = (name: string): string => (preset === 'import' ? `${name}-${identity().name}` : name);
      for (const job of PRESETS[preset]) {
        const name = named(job.name);
        const triggers = 'triggers' in job ? job.triggers?.map(named) : undefined;
        jobs.push(existing.find((other) => other.name === name) ?? (await addJob(vault, { ...job, name, triggers })));
      }
    }
    return { jobs };
  },
);
