import fs from 'node:fs';
import path from 'node:path';
import { report } from './workbench.mjs';

const PROMPTS = [
  'Wie zentriere ich ein Element mit grid?',
  'The flexbox layout of the checkout page breaks in Safari when the basket is empty. Can you fix it and add a test?',
];

export default function hooks(bench) {
  const [vault, cwd] = [bench.vault(), bench.folder('project')];
  const memory = path.join(cwd, 'memory.md');
  fs.writeFileSync(
    memory,
    Array.from({ length: 200 }, (_, n) => `- Service ${n} listens on port ${8000 + n}.\n`).join(''),
  );
  fs.writeFileSync(path.join(vault, 'USER.md'), 'I build web pages.\n'.repeat(50));
  const rule = ['policy', 'add', 'allow', '--shell', 'npm test'];
  for (const args of [
    ['init', vault],
    rule,
    ['memory', 'import', memory],
    ['note', 'Started the benchmark.'],
    ['index'],
  ])
    bench.time(bench.cairn(vault, ...args));

  const transcript = path.join(cwd, 'session.jsonl');
  const row = {
    type: 'user',
    uuid: 'a',
    parentUuid: null,
    sessionId: 'ended',
    cwd,
    timestamp: new Date().toISOString(),
  };
  fs.writeFileSync(
    transcript,
    `${JSON.stringify({ ...row, message: { role: 'user', content: 'I prefer grids to floats.' } })}\n`,
  );
  let sessions = 0;
  const fire = (name, more) => () => {
    const input = JSON.stringify({ hook_event_name: name, session_id: `s${sessions++}`, cwd, ...more });
    return bench.time(bench.cairn(vault, 'hook', 'claude-code'), { input });
  };
  const [bare, start, verdict, ...prompts] = bench.race(
    21,
    () => bench.time([process.execPath, '-e', '0']),
    fire('SessionStart'),
    fire('PreToolUse', { tool_name: 'Bash', tool_input: { command: 'git status && npm test | tee out.log' } }),
    ...PROMPTS.map((prompt) => fire('UserPromptSubmit', { prompt })),
  );
  const target = { baseline: bare, of: 'bare Node', ratio: 4 };
  report('Hook: session start', start, 'ms', target);
  report('Hook: a policy verdict', verdict, 'ms', target);
  report('Hook: a short prompt', prompts[0], 'ms', target);
  report('Hook: a longer prompt', prompts[1], 'ms', target);
  const [end] = bench.race(9, fire('SessionEnd', { session_id: 'ended', transcript_path: transcript }));
  report('Hook: session end', end, 'ms', { limit: 500 });
  // This waits for the worker, whose vault is about to be removed.
  bench.time([process.execPath, '-e', 'setTimeout(() => {}, 5000)']);
}
