import { grouped, plural } from '../../../core/text/lines.js';
import type { GraphData } from '../model.js';
import { cardOf, type Scope, type ShownNote } from '../scope.js';
import type { Section } from './paging.js';

/** More cannot be laid out smoothly, or told apart. */
const MAX_NODES = 2500;
const MAX_EDGES_EACH = 12;
const LISTED = 10;

/** The best connected first. */
function byDegree(scope: Scope): (ShownNote & { degree: number })[] {
  const notes = scope.all().filter(({ isLive }) => isLive);
  const links = scope.links.loadAll();
  return notes
    .map((note) => ({ ...note, degree: links.incoming(note.path).length + links.outgoing(note.path).length }))
    .sort((a, b) => b.degree - a.degree);
}

export const graph: Section = {
  label: () => 'Graph',
  names: () => [''],
  page(scope, name, page) {
    if (name !== '' || page > 1) return null;
    const notes = scope.once(byDegree);
    const hubs = notes.slice(0, LISTED).filter(({ degree }) => degree > 0);
    return {
      kind: 'list',
      section: 'graph',
      title: 'Graph',
      crumbs: [],
      widget: { name: 'graph', data: `${scope.options.base}data/graph.json` },
      description: `${notes.length > MAX_NODES ? `The ${grouped(MAX_NODES)} best connected of ` : ''}${plural(notes.length, 'note')}`,
      groups: [
        {
          title: 'Best connected',
          cards: hubs.map((note) => ({ ...cardOf(note), detail: plural(note.degree, 'link') })),
        },
      ],
    };
  },
  data(scope): GraphData {
    const notes = scope.once(byDegree).slice(0, MAX_NODES);
    const numbers = new Map(notes.map(({ path }, at) => [path, at]));
    return {
      nodes: notes.map(({ title, url, path }) => [title, url, /^[^/.]*(?=\/|\..*\.)/.exec(path)?.[0] ?? '']),
      edges: notes.flatMap(({ path }, from) =>
        scope.links
          .outgoing(path)
          .flatMap((other) => numbers.get(other) ?? [])
          .slice(0, notes.length < MAX_NODES ? undefined : MAX_EDGES_EACH)
          .map((to): [number, number] => [from, to]),
      ),
    };
  },
};
