import fs from 'node:fs';
import path from 'node:path';
import { writeChatGptExport, writeClaudeCodeHistory } from './generate-chats.mjs';
import { report } from './workbench.mjs';

const SESSIONS = 500;

/** The least that any importer must do: `JSON.parse` of each conversation, from a file where they are already apart. */
const PARSE_ONLY = `
  let rest = Buffer.alloc(0);
  for await (const chunk of (await import('node:fs')).createReadStream(process.argv[1], { highWaterMark: 1 << 20 })) {
    rest = Buffer.concat([rest, chunk]);
    for (let end; (end = rest.indexOf(10)) >= 0; rest = rest.subarray(end + 1)) JSON.parse(rest.toString('utf8', 0, end));
  }`;

export default function importing(bench) {
  const [source, vault] = [bench.folder('export'), bench.folder('vault')];
  const count = writeChatGptExport(source, 2 ** 30);
  const baseline = bench.time([process.execPath, '--input-type=module', '-e', PARSE_ONLY, path.join(source, 'lines')]);
  const { ms, megabytes } = bench.timeAndMemory(bench.cairn(vault, 'import', path.join(source, 'conversations.json')));
  report(`Import 1 GB, ${count} conversations`, ms, 'ms', { baseline, of: 'JSON.parse', ratio: 10 });
  report('  peak memory', megabytes, 'MB', { limit: 500 });
  for (const folder of [source, vault]) fs.rmSync(folder, { recursive: true });

  const history = bench.folder('history');
  writeClaudeCodeHistory(history, SESSIONS);
  const command = bench.cairn(bench.folder('vault'), 'import', history);
  const [first, second] = [bench.time(command), bench.time(command)];
  report(`Import ${SESSIONS} sessions again, unchanged`, second, 'ms', {
    baseline: first,
    of: 'first import',
    ratio: 0.1,
  });
}
