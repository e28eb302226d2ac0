import fs from 'node:fs';
import path from 'node:path';
import { median, report } from './workbench.mjs';

const [CLIENTS, SECONDS] = [50, 60];

export default async function api(bench) {
  const vault = bench.vault();
  fs.writeFileSync(path.join(vault, 'cairn.yaml'), 'serve:\n  requests_per_minute: 10000000\n');
  const server = await bench.serve(vault);
  const { notes } = await (await fetch(`${server.url}api/v1/notes?limit=500`)).json();
  const word = (note) => encodeURIComponent(note.title.slice(0, 30));
  const routes = [
    (note) => `api/v1/search?q=${word(note)}`,
    (note) => `api/v1/notes/${encodeURIComponent(note.path)}`,
    (note) => `api/v1/context?q=${word(note)}`,
    () => 'health',
  ];
  const [times, memory, end] = [[], [], performance.now() + SECONDS * 1000];
  let [sent, errors] = [0, 0];
  async function client() {
    while (performance.now() < end) {
      const [started, route] = [performance.now(), routes[sent % routes.length](notes[(sent++ * 7) % notes.length])];
      const response = await fetch(server.url + route).catch(() => null);
      await response?.arrayBuffer();
      if (!response?.ok) errors++;
      times.push(performance.now() - started);
    }
  }
  const sampling = setInterval(async () => memory.push((await server.usage()).megabytes), 2000);
  await Promise.all(Array.from({ length: CLIENTS }, client));
  clearInterval(sampling);
  const third = Math.floor(memory.length / 3);
  report(`API: requests of ${CLIENTS} clients in ${SECONDS} s`, sent, '');
  report('API: errors', errors, '', { limit: 0 });
  report('API: median answer', median(times), 'ms');
  report('API: memory in the last third', median(memory.slice(-third)), 'MB', {
    baseline: median(memory.slice(third, 2 * third)),
    of: 'the middle third',
    ratio: 1.1,
  });
  await server.stop();
}
