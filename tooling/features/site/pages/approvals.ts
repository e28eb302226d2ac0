import { localTime } from '../../../core/text/dates.js';
import { clip, plural } from '../../../core/text/lines.js';
import { listApprovals } from '../../governance/approvals/index.js';
import type { Section } from './paging.js';

/** Only `serve` has this page. */
export const approvals: Section = {
  label: ({ options }) => (options.live ? 'Approvals' : null),
  names: () => [],
  async page(scope, name) {
    if (name !== '' || !scope.options.live) return null;
    const [pending, all] = await Promise.all([
      listApprovals(scope.vault, {}),
      listApprovals(scope.vault, { state: 'all' }),
    ]);
    const earlier = all.approvals.filter(({ state }) => state !== 'pending');
    return {
      kind: 'list',
      section: 'approvals',
      title: 'Approvals',
      crumbs: [],
      description:
        pending.approvals.length > 0
          ? `${plural(pending.approvals.length, 'request waits', 'requests wait')} for you.`
          : 'Nothing waits for you.',
      requests: pending.approvals.map(({ id, requester, device, reason, deadline, payload, local }) => ({
        title: `${requester} on ${device}`,
        detail: `In ${payload.folder}, because ${reason}. It lapses at ${localTime(deadline)}.`,
        code: [payload.summary, local ?? payload.details].filter(Boolean).join('\n\n'),
        action: `/approvals/${id}`,
      })),
      groups: [
        {
          title: 'Earlier',
          cards: earlier.map(({ path, payload, state, requester, created }) => ({
            title: clip(payload.summary, 100),
            url: scope.note(path)?.url ?? '',
            summary: '',
            badges: [state],
            isTroubled: state === 'denied' || state === 'timeout',
            detail: `${requester} · ${localTime(created)}`,
          })),
        },
      ],
    };
  },
};
