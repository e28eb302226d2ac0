import { compare, groupBy } from '../../../core/collections.js';
import { projectName } from '../../../core/project.js';
import { formatDuration, localDay } from '../../../core/text/dates.js';
import { foldName } from '../../../core/text/fold.js';
import { clip, plural } from '../../../core/text/lines.js';
import { findThreads, type ThreadMember } from '../../reports/index.js';
import type { ConversationPage, ListPage, SessionRow } from '../model.js';
import type { Scope } from '../scope.js';
import { longDay } from './day-names.js';
import { hasAny, paginate, type Section } from './paging.js';

const FACETS = { provider: 'Provider', project: 'Project', work: 'Work', room: 'Room', month: 'Month' };
const LISTED_VALUES = 12;
const THREAD_REACH = 10;

/** Newest first. */
export function sessionRows(scope: Scope): SessionRow[] {
  type Row = {
    path: string;
    provider: string;
    project: string | null;
    started: string | null;
    relation: string | null;
    more: string;
  };
  const rows = scope.db.all<Row>(
    `SELECT path, provider, project, started, relation, json_extract(profile, '$.kind', '$.messages', '$.activeSeconds') AS more
     FROM sessions JOIN notes USING (file) WHERE ${scope.visible} AND NOT archived ORDER BY started DESC, path`,
  );
  scope.all();
  return rows.flatMap(({ path, provider, project: folder, started, relation, more }) => {
    const note = scope.note(path);
    if (!note) return [];
    const [work, messages, seconds]: [string, number, number] = JSON.parse(more);
    const day = started ? localDay(new Date(started)) : note.day;
    const project = folder && projectName(folder);
    const facets = Object.entries({ provider, project, work, room: note.room, month: started && day.slice(0, 7) });
    return {
      title: note.title,
      url: note.url,
      summary: note.summary,
      badges: [provider, ...(relation ? [relation] : [])],
      detail: [longDay(day), project, work, plural(messages, 'message'), seconds > 0 && formatDuration(seconds)]
        .filter(Boolean)
        .join(' · '),
      facets: Object.fromEntries(
        facets.flatMap(([facet, value]) => (value ? [[facet, clip(foldName(value), 60)]] : [])),
      ),
    };
  });
}

/** The sessions of each `FACET/VALUE`. */
function byFacet(scope: Scope): Map<string, SessionRow[]> {
  const rows = scope.once(sessionRows);
  return new Map(
    Object.keys(FACETS).flatMap((facet) => [
      ...groupBy(rows, ({ facets }) => facets[facet] && `${facet}/${facets[facet]}`),
    ]),
  );
}

function facetLinks(scope: Scope, chosen: string): ListPage['facets'] {
  return Object.entries(FACETS).map(([facet, title]) => {
    const items = [...scope.once(byFacet)]
      .filter(([name]) => name.startsWith(`${facet}/`))
      .map(([name, { length }]) => ({
        text: name.slice(facet.length + 1),
        url: scope.sectionUrl('sessions', name),
        count: length,
        isChosen: name === chosen,
      }));
    if (facet !== 'month') items.sort((a, b) => b.count - a.count || compare(a.text, b.text));
    return { title, items: items.slice(0, LISTED_VALUES) };
  });
}

export const sessions: Section = {
  label: (scope) => (hasAny(scope, 'file IN (SELECT file FROM sessions)') ? 'Sessions' : null),
  names: (scope) => ['', ...scope.once(byFacet).keys()],
  page(scope, name, page) {
    const rows = name === '' ? scope.once(sessionRows) : scope.once(byFacet).get(name);
    const paged = rows && paginate(rows, page, (to) => scope.sectionUrl('sessions', name, to));
    if (!rows || !paged) return null;
    return {
      kind: 'list',
      section: 'sessions',
      title: name.replace(/^\w+\//, '') || 'Sessions',
      description: plural(rows.length, 'session'),
      crumbs: name === '' ? [] : [{ text: 'Sessions', url: scope.sectionUrl('sessions') }],
      groups: [{ title: '', cards: paged.shown }],
      facets: facetLinks(scope, name),
      pager: paged.pager,
      ...(name === '' && { widget: { name: 'sessions', data: `${scope.options.base}data/sessions.json` } }),
    };
  },
  data: (scope) => scope.once(sessionRows),
};

function threads(scope: Scope): Map<string, ThreadMember[]> {
  return new Map(
    findThreads(scope.db, scope.visible).flatMap((thread) => thread.map(({ path }) => [path, thread] as const)),
  );
}

/** The sessions before and after one in its thread, subagents included. */
export function threadOf(scope: Scope, path: string): ConversationPage['thread'] {
  const thread = scope.once(threads).get(path) ?? [];
  const at = thread.findIndex((member) => member.path === path);
  return thread.slice(Math.max(0, at - THREAD_REACH), at + 2 * THREAD_REACH).map((member) => ({
    text: member.title,
    url: scope.note(member.path)?.url ?? '',
    relation: member.relation,
    isThis: member.path === path,
  }));
}
