// The same work on a generated vault, and on one of ten times its size.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { textSource } from './generate-chats.mjs';
import { median, report } from './workbench.mjs';

const [NOTES, CONVERSATIONS] = [150_000, 10_000];
const pathOf = (number) => `notes/${Math.floor(number / 200)}/note-${number}.md`;

function generate(bench, share) {
  const [vault, text, chats] = [bench.folder('vault'), textSource(), path.join(bench.folder('chats'), 'chats.json')];
  for (let number = 0; number < NOTES * share; number++) {
    if (number % 200 === 0) fs.mkdirSync(path.dirname(path.join(vault, pathOf(number))), { recursive: true });
    const rare = number < 20 ? ' heron' : '';
    fs.writeFileSync(
      path.join(vault, pathOf(number)),
      `---\ntags: [topic${number % 300}]\n---\n# Note ${number}\n\nSee [[note-${(number * 7 + 1) % (NOTES * share)}]]${rare}. ${text(500)}\n`,
    );
  }
  const chat = (id) => ({
    id,
    project: `/code/project${id % 20}`,
    messages: Array.from({ length: 6 }, (_, at) => ({
      role: at % 2 ? 'assistant' : 'user',
      text: text(300),
      time: 1.7e9 + id * 7200 + at * 60,
    })),
  });
  fs.writeFileSync(chats, JSON.stringify(Array.from({ length: CONVERSATIONS * share }, (_, id) => chat(id))));
  return { vault, chats };
}

/** Each figure is `[name, value, unit, how much it may grow]`. */
async function* measure(bench, share) {
  const { vault, chats } = generate(bench, share);
  function* whole(name, ...args) {
    const { ms, megabytes } = bench.timeAndMemory(bench.cairn(vault, ...args));
    yield* [
      [name, ms, 'ms', 10],
      ['  its memory', megabytes, 'MB', 10],
    ];
  }
  const usual = (args, options) => bench.race(3, () => bench.time(bench.cairn(vault, ...args), options))[0];
  yield* whole('First index', 'index');
  yield* whole('Import', 'import', chats);
  yield* whole('Index of that', 'index');
  yield* whole('Refresh, nothing changed', 'index');
  yield* whole('Statistics and products', 'stats');
  yield* whole('Check', 'check');
  yield ['Search, a rare word', usual(['search', '--no-refresh', 'heron']), 'ms', 10];
  yield ['Search, a word in every note', usual(['search', '--no-refresh', 'see']), 'ms', 10];

  const remote = bench.folder('remote');
  const steps = [
    'init',
    'config gc.auto 0',
    'add --all',
    'commit -qm Start',
    `clone -q --bare . ${remote}`,
    `remote add origin ${remote}`,
  ];
  fs.appendFileSync(path.join(vault, '.gitignore'), '.cairn/\n');
  for (const step of steps) bench.time(['git', ...step.split(' ')], { cwd: vault });
  for (const args of [['init', vault], ['sync']]) bench.time(bench.cairn(vault, ...args));
  const edit = (number, word) => fs.appendFileSync(path.join(vault, pathOf(number)), `\n${word}\n`);
  yield [
    'Sync, one note',
    bench.race(3, () => edit(0, 'again') ?? bench.time(bench.cairn(vault, 'sync')))[0],
    'ms',
    10,
  ];

  const started = performance.now();
  const server = await bench.serve(vault);
  yield ['Serve, until ready', performance.now() - started, 'ms', 10];
  await sleep(3000);
  const [before, searchable, shown] = [await server.usage(), [], []];
  for (let save = 0; save < 10; save++, await sleep(600)) {
    const saved = performance.now();
    edit(save * 900, `saved${save}word`);
    while (!(await (await fetch(`${server.url}api/v1/search?q=%22saved${save}word%22`)).json()).results?.length)
      await sleep(10);
    searchable.push(performance.now() - saved);
  }
  const after = await server.usage();
  yield ['  its memory', after.megabytes, 'MB', 10];
  yield ['One edit, until searchable', median(searchable), 'ms', 1.5];
  yield ['  processor time for it', (after.seconds - before.seconds) * 100, 'ms', 1.5];
  for (let save = 0; save < 5; save++, await sleep(600)) {
    const saved = performance.now();
    edit(1, `shown${save}word`);
    while (!(await (await fetch(`${server.url}notes/${pathOf(1).slice(0, -3)}/`)).text()).includes(`shown${save}word`))
      await sleep(10);
    shown.push(performance.now() - saved);
  }
  yield ['  until its page has it', median(shown), 'ms', 1.5];
  const input = JSON.stringify({ hook_event_name: 'SessionStart', session_id: 's', cwd: bench.scratch });
  yield ['Session start, with a watcher', usual(['hook', 'claude-code'], { input }), 'ms', 10];
  await server.stop();
  if (bench.options.withSite) yield* whole('Site build', 'site', 'build', '--out', bench.folder('site'));
}

export default async function scale(bench) {
  const small = [];
  for await (const [, value] of measure(bench, 0.1)) small.push(value);
  for await (const [name, value, unit, ratio] of measure(bench, 1))
    report(name, value, unit, { baseline: small.shift(), of: 'at a tenth', ratio });
}
