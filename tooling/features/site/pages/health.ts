import { groupBy } from '../../../core/collections.js';
import type { Problem } from '../../../core/problem.js';
import { grouped } from '../../../core/text/lines.js';
import { checkIndexed } from '../../notes/check/index.js';
import type { Card } from '../model.js';
import type { Scope } from '../scope.js';
import { paginate, type Section } from './paging.js';

const GROUPS = ['Errors', 'Conflicts', 'Warnings', 'Broken links'] as const;

function groupOf({ rule, severity }: Problem): (typeof GROUPS)[number] {
  if (rule === 'broken-link') return 'Broken links';
  return rule === 'sync-conflict' ? 'Conflicts' : severity === 'error' ? 'Errors' : 'Warnings';
}

async function problemsOf(scope: Scope): Promise<Problem[]> {
  const problems = await checkIndexed(scope.vault, scope.db, scope.links.loadAll().broken);
  return GROUPS.flatMap((group) => problems.filter((problem) => groupOf(problem) === group));
}

export const health: Section = {
  label: (scope) => (scope.options.publicOnly ? null : 'Health'),
  names: (scope) => (scope.options.publicOnly ? [] : ['']),
  async page(scope, name, page) {
    if (name !== '' || scope.options.publicOnly) return null;
    const problems = await scope.once(problemsOf);
    const paged = paginate(problems, page, (to) => scope.sectionUrl('health', '', to));
    const cardFor = ({ path, line, rule, message }: Problem): Card => ({
      title: scope.note(path)?.title ?? path,
      url: scope.note(path)?.url ?? '',
      summary: message,
      detail: `${path}:${line}`,
      badges: rule === 'broken-link' ? [] : [rule],
      isTroubled: true,
    });
    return (
      paged && {
        kind: 'list',
        section: 'health',
        title: 'Health',
        crumbs: [],
        pager: paged.pager,
        description:
          problems.length === 0 ? 'All is well.' : 'What “cairn check” finds. With --fix it makes the safe repairs.',
        figures: GROUPS.map((group) => ({
          name: group,
          value: grouped(problems.filter((problem) => groupOf(problem) === group).length),
        })),
        groups: [...groupBy(paged.shown, groupOf)].map(([title, members]) => ({ title, cards: members.map(cardFor) })),
      }
    );
  },
};
