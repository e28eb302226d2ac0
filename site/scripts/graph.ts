// The whole vault's graph, laid out a few steps in each frame.
import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { GraphData } from '../../tooling/features/site/model.js';
import { element, widgetOf } from './dom.js';
import { type Dot, GraphView } from './graph-view.js';

const FRAME_MS = 24;
const [holder, load] = widgetOf<GraphData>('graph');

function start({ nodes, edges }: GraphData): void {
  const groups = [...new Set(nodes.map(([, , group]) => group))];
  const dots = nodes.map(
    ([title, url, group]): Dot => ({
      title,
      url,
      colour: groups.indexOf(group),
      x: Number.NaN,
      y: Number.NaN,
      near: new Set(),
    }),
  );
  const links = edges.map(([from, to]) => ({ source: dots[from] as Dot, target: dots[to] as Dot }));
  for (const { source, target } of links) {
    source.near.add(target);
    target.near.add(source);
  }
  const pull = ({ near }: Dot): number => (near.size === 0 ? 0.075 : 0.05);
  const layout = forceSimulation(dots)
    .force('links', forceLink(links).distance(40))
    .force('apart', forceManyBody().strength(-70).theta(1.1))
    .force(
      'x',
      forceX<Dot>().strength((dot) => pull(dot) * 0.6),
    )
    .force(
      'y',
      forceY<Dot>().strength((dot) => pull(dot) * 1.4),
    )
    .alphaDecay(0.035)
    .stop();

  const canvas = element('canvas', { role: 'img', ariaLabel: 'The notes, and the links between them' });
  const view = new GraphView(canvas, dots, links);
  const zoom = (label: string, sign: string, factor: number): HTMLElement =>
    element('button', { type: 'button', ariaLabel: label, onclick: () => view.zoom(factor) }, sign);
  const input = element('input', {
    type: 'search',
    placeholder: 'Find a note',
    ariaLabel: 'Find a note in the graph',
    oninput: () => view.find(input.value),
  });
  holder.replaceChildren(canvas, element('div', {}, input, zoom('Zoom in', '+', 1.5), zoom('Zoom out', '−', 1 / 1.5)));

  const isCalm = matchMedia('(prefers-reduced-motion: reduce)').matches;
  function step(): void {
    for (const end = performance.now() + FRAME_MS; performance.now() < end && layout.alpha() > 0.01; ) layout.tick();
    const goesOn = layout.alpha() > 0.01 && canvas.isConnected;
    if (!goesOn || !isCalm) view.draw();
    if (goesOn) requestAnimationFrame(step);
  }
  step();
}

void load().then(start);
