import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { report } from './workbench.mjs';

const [JOBS, APART_MS, IDLE_SECONDS, LEAD_SECONDS] = [1000, 20, 60, 90];

export default async function jobs(bench) {
  const vault = bench.folder('vault');
  fs.cpSync(new URL('../../vault', import.meta.url), vault, {
    recursive: true,
    filter: (file) => !file.endsWith('.cairn'),
  });
  fs.appendFileSync(path.join(vault, 'cairn.yaml'), `jobs:\n  max: ${JOBS}\n`);
  const delays = [];
  const receiver = http.createServer((request, response) =>
    response.end(String(delays.push(Date.now() - Number(request.url.slice(1))))),
  );
  await once(receiver.listen(0, '127.0.0.1'), 'listening');

  const [{ name: device }] = bench.json(vault, 'approvals', 'devices').devices;
  const first = Date.now() + LEAD_SECONDS * 1000;
  fs.mkdirSync(path.join(vault, 'jobs'));
  for (let number = 0; number < JOBS; number++) {
    const due = first + number * APART_MS;
    const lines = [
      `when: at ${new Date(due).toISOString()}`,
      `do: POST http://127.0.0.1:${receiver.address().port}/${due}`,
      `device: ${device}`,
    ];
    fs.writeFileSync(path.join(vault, 'jobs', `job-${number}.md`), `---\n${lines.join('\n')}\n---\n`);
  }
  bench.json(vault, 'trust', '--yes');
  const server = await bench.serve(vault);
  await sleep(first - Date.now() - (IDLE_SECONDS + 1) * 1000);
  const before = await server.usage();
  await sleep(IDLE_SECONDS * 1000);
  const after = await server.usage();
  report('Jobs: idle processor time a second', ((after.seconds - before.seconds) * 1000) / IDLE_SECONDS, 'ms', {
    limit: 10,
  });
  report('Jobs: idle memory', after.megabytes, 'MB', { limit: 150 });
  for (const end = first + JOBS * APART_MS + 60_000; delays.length < JOBS && Date.now() < end; ) await sleep(100);
  report('Jobs: 99% fire within', delays.sort((a, b) => a - b)[JOBS * 0.99 - 1] ?? Number.POSITIVE_INFINITY, 'ms', {
    limit: 250,
  });
  receiver.close();
  await server.stop();
}
