import { compare, groupBy } from '../../../core/collections.js';
import { projectName } from '../../../core/project.js';
import { addDays, formatDuration } from '../../../core/text/dates.js';
import { grouped } from '../../../core/text/lines.js';
import { computeStats } from '../../reports/index.js';
import type { Chart } from '../model.js';
import type { Section } from './paging.js';

const MAX_BARS = 8;
const MAX_MONTHS = 24;

function bars(title: string, counts: [string, number][]): Chart {
  const top = counts.sort((a, b) => b[1] - a[1] || compare(a[0], b[0])).slice(0, MAX_BARS);
  return { title, form: 'bars', rows: top.map(([name, value]) => ({ name, value, label: grouped(value) })) };
}

/** Sessions by name. A project goes by its last folder. */
export function barsOf(title: string, rollups: readonly { name: string; sessions: number }[]): Chart {
  const byName = groupBy(rollups, ({ name }) => (title === 'Projects' && projectName(name)) || name);
  return bars(
    title,
    [...byName].map(([name, same]) => [name, same.reduce((sum, { sessions }) => sum + sessions, 0)]),
  );
}

/** The months up to the last that has a value, the empty ones too. */
function columns(title: string, values: Map<string, number>): Chart {
  const known = [...values.keys()].filter((month) => /^[12]\d{3}-\d\d$/.test(month)).sort();
  const months: string[] = [];
  for (
    let month = known.at(-1);
    month && month >= (known[0] ?? '') && months.length < MAX_MONTHS;
    month = addDays(`${month}-01`, -1).slice(0, 7)
  )
    months.unshift(month);
  return {
    title,
    form: 'columns',
    rows:
      months.length > 1
        ? months.map((name) => ({ name, value: values.get(name) ?? 0, label: grouped(values.get(name) ?? 0) }))
        : [],
  };
}

const compact = (count: number): string => (count >= 1e6 ? `${(count / 1e6).toFixed(1)} M` : grouped(count));

export const analytics: Section = {
  label: () => 'Analytics',
  names: () => [''],
  page(scope, name, page) {
    if (name !== '' || page > 1) return null;
    const notes = scope.all().filter(({ isLive }) => isLive);
    const stats = computeStats(scope.db, { sql: scope.visible, values: [] });
    const countsBy = (keyOf: (note: (typeof notes)[number]) => string): [string, number][] =>
      [...groupBy(notes, keyOf)].map(([key, { length }]) => [key, length]);
    const links = scope.links.loadAll();
    const figures = {
      Notes: grouped(notes.length),
      Links: grouped(notes.reduce((sum, { path }) => sum + links.outgoing(path).length, 0)),
      ...(stats.sessions > 0 && {
        Sessions: grouped(stats.sessions),
        'Active time': formatDuration(stats.activeSeconds),
        'Tool calls': grouped(stats.toolCalls),
        Tokens: compact(stats.tokens.input + stats.tokens.output),
      }),
    };
    const linked = notes
      .filter(({ path }) => links.incoming(path).length > 0)
      .map(({ title, url, path }) => ({ name: title, url, value: links.incoming(path).length }));
    return {
      kind: 'list',
      section: 'analytics',
      title: 'Analytics',
      description: 'What the vault holds, and how it grew.',
      crumbs: [],
      figures: Object.entries(figures).map(([figure, value]) => ({ name: figure, value })),
      charts: [
        columns('Sessions a month', new Map(stats.months.map((month) => [month.name, month.sessions]))),
        columns('Notes a month', new Map(countsBy(({ day }) => day.slice(0, 7)))),
        ...[
          barsOf('Providers', stats.providers),
          barsOf('Projects', stats.projects),
          barsOf('Models', stats.models),
          barsOf('Kinds of work', stats.kinds),
        ],
        bars(
          'Tool calls',
          stats.tools.map((tool) => [tool.name, tool.calls]),
        ),
        bars(
          'Types of note',
          countsBy(({ type }) => type),
        ),
        {
          title: 'Most linked to',
          form: 'bars',
          rows: linked
            .sort((a, b) => b.value - a.value)
            .slice(0, MAX_BARS)
            .map((row) => ({ ...row, label: grouped(row.value) })),
        },
      ],
    };
  },
};
