import fs from 'node:fs';
import path from 'node:path';

/** Seeded prose with code and some non-ASCII in it, cut from one pool so that generating stays cheap. */
export function textSource() {
  let state = 1;
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const words = Array.from({ length: 20_000 }, () =>
    Array.from({ length: 2 + random(8) }, () => 'etaoinshrdlucmfwyp'[random(18)]).join(''),
  );
  const extras = [
    '.\n\n',
    ', the',
    ' and',
    '.',
    ' “naïve”',
    ':\n\n```js\nconst key = items.get("a");\n```\n\n',
    '\n- ',
  ];
  const pool = Array.from(
    { length: 400_000 },
    () => words[random(1 + random(words.length))] + (random(12) === 0 ? extras[random(extras.length)] : ''),
  ).join(' ');
  return (usual) => {
    const start = pool.indexOf(' ', random(pool.length - 100_000)) + 1;
    return pool.slice(start, start + 20 + random(usual * 2));
  };
}

/** One `conversations.json` in ChatGPT's shape, and the same conversations one a line for the baseline. */
export function writeChatGptExport(folder, bytes) {
  const text = textSource();
  const [exported, lines] = ['conversations.json', 'lines'].map((name) => fs.openSync(path.join(folder, name), 'w'));
  let count = 0;
  for (let written = 0; written < bytes; count++) {
    const time = 1.7e9 + count * 3600;
    const node = (n) => {
      const [id, role] = [`${count}-node-${n}`, n % 2 ? 'assistant' : 'user'];
      const content = { content_type: 'text', parts: [text(n % 2 ? 2000 : 300)] };
      const message = {
        id,
        author: { role, metadata: {} },
        create_time: time + n * 30,
        content,
        status: 'finished_successfully',
        weight: 1,
        recipient: 'all',
        metadata: { model_slug: 'gpt-4o' },
      };
      return [id, { id, message, parent: `${count}-node-${n - 1}`, children: [`${count}-node-${n + 1}`] }];
    };
    const mapping = Object.fromEntries(Array.from({ length: 2 + 2 * (count % 30) }, (_, n) => node(n)));
    const json = JSON.stringify({
      title: text(12),
      create_time: time,
      update_time: time,
      mapping,
      conversation_id: `chat-${count}`,
    });
    written += fs.writeSync(exported, (count === 0 ? '[' : ',') + json);
    fs.writeSync(lines, `${json}\n`);
  }
  fs.writeSync(exported, ']');
  for (const file of [exported, lines]) fs.closeSync(file);
  return count;
}

/** Sessions in Claude Code's shape, about 300 KB each. */
export function writeClaudeCodeHistory(folder, sessions) {
  const text = textSource();
  for (let session = 0; session < sessions; session++) {
    const contents = (n) => [
      ['user', text(200)],
      [
        'assistant',
        [
          { type: 'text', text: text(600) },
          { type: 'tool_use', id: `t${n}`, name: 'Read', input: { file_path: `/app/${n}.ts` } },
        ],
      ],
      ['user', [{ type: 'tool_result', tool_use_id: `t${n}`, content: text(4500) }]],
    ];
    const rows = Array.from({ length: 50 }, (_, n) => contents(n))
      .flat()
      .map(([type, content], n) => {
        const timestamp = new Date(1.7e12 + session * 36e5 + n * 1e4).toISOString();
        return JSON.stringify({
          type,
          uuid: `${session}-${n}`,
          parentUuid: `${session}-${n - 1}`,
          sessionId: `s${session}`,
          cwd: '/app',
          timestamp,
          message: { content },
        });
      });
    const file = path.join(folder, `project-${session % 20}`, `s${session}.jsonl`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, `${rows.join('\n')}\n`);
  }
}
