import { localTime } from '../../../core/text/dates.js';
import { clip, plural } from '../../../core/text/lines.js';
import { listJobs } from '../../automation/jobs/index.js';
import type { Section } from './paging.js';

const TROUBLED = /failed|invalid|untrusted/;
const GROUPS: [string, RegExp][] = [
  ['Need you', TROUBLED],
  ['Under way', /running|waiting|blocked/],
  ['To come', /pending|paused/],
  ['On other devices', /elsewhere/],
  ['Over', /completed|cancelled/],
];
const SHOWN = 100;

/** Only `serve` has this page. */
export const jobs: Section = {
  label: ({ options }) => (options.live ? 'Jobs' : null),
  names: () => [],
  async page(scope, name) {
    if (name !== '' || !scope.options.live) return null;
    const all = (await listJobs(scope.vault, {})).jobs.sort((a, b) =>
      (a.next ?? 'never') < (b.next ?? 'never') ? -1 : 1,
    );
    return {
      kind: 'list',
      section: 'jobs',
      title: 'Jobs',
      crumbs: [],
      description: all.length > 0 ? plural(all.length, 'job') : 'There are none. Add one with: cairn job add',
      groups: GROUPS.map(([title, statuses]) => {
        const own = all.filter(({ status }) => statuses.test(status));
        const cards = own.slice(0, SHOWN).map((job) => ({
          title: job.name,
          url: scope.note(job.path)?.url ?? '',
          summary: clip([job.do, job.note].filter(Boolean).join(' · '), 300),
          badges: [job.status],
          isTroubled: TROUBLED.test(job.status),
          detail: [job.when, job.next && `next ${localTime(job.next)}`, job.last && `last run ${job.last}`]
            .filter(Boolean)
            .join(' · '),
        }));
        return { title: own.length > SHOWN ? `${title}: the first ${SHOWN} of ${own.length}` : title, cards };
      }),
    };
  },
};
