import os from 'node:os';
import { expect, test } from 'vitest';
import { sha256 } from '../../../../tooling/core/hash.js';
import { chat, claudeCodeLog, imported, jsonl, said } from '../../../support/chats.js';
import { withCodeCache } from '../../../support/code-cache.js';
import { folderWith, listed, opened, snapshot, write } from '../../../support/files.js';
import { cairn, start } from '../../../support/processes.js';

const SECRET = `ghp_${'canary1234'.repeat(4)}`;

test('secrets are redacted everywhere before anything is written, and counted', async () => {
  const attachments = ['utf8', 'utf16le'].map((encoding) => ({
    name: '.env',
    base64: Buffer.from(`\ufeffKEY ${SECRET}`, encoding).toString('base64'),
  }));
  const tool = {
    role: 'tool',
    reasoning: SECRET,
    tool: { name: 'Bash', input: { command: `echo ${SECRET}` } },
    text: `${'x\n'.repeat(9000)}${SECRET}`,
  };
  const { vault, report } = await imported({
    'a.json': chat('c', [{ text: SECRET, attachments }, tool], { title: SECRET }),
  });
  expect(report.redacted).toBe(7);
  expect(JSON.stringify(snapshot(vault.root)).replaceAll('\\u0000', '')).not.toContain('canary');
  expect((await vault.search('canary1234canary1234canary1234canary1234')).results).toEqual([]);
});

test('private text is left out, of the title too', async () => {
  const messages = [
    'A <private>one <PRIVATE>two</private> three</private> B',
    'log: <private> value',
    'Open <private>to the end',
  ];
  const { note } = await imported({ 'a.json': chat('c', messages, { title: null }) });
  expect(note.title).toBe('A [private] B');
  expect(said(note)).toEqual(['user: A [private] B', 'assistant: log: <private> value', 'user: Open [private]']);
});

test('excluded projects are left out, also where the source only hints at the folder', async () => {
  const projects = [
    '/work/secret',
    '/work/secret/sub',
    'C:\\code\\client-acme',
    `${os.homedir()}/diary`,
    '/Users/me/diary',
    '/work/secrets-manager',
  ];
  const { report, notes } = await imported(
    {
      'a.json': projects.map((project) => chat(project, ['Hi'], { project })),
      'g.jsonl': jsonl(
        { sessionId: 'g', projectHash: sha256('/work/secret') },
        { id: '1', type: 'user', content: 'Hi' },
      ),
      'work-secret/agent-transcripts/c.jsonl': jsonl({ role: 'user', message: { content: 'Hi' } }),
    },
    { 'cairn.yaml': 'import:\n  exclude: [/work/secret, client-*, ~/diary]\n' },
  );
  expect(report.excluded).toBe(7);
  expect(Object.keys(notes)).toEqual(['/work/secrets-manager']);
});

test("with no path this device's histories are imported, and a watcher follows them only after the opt-in", async () => {
  const HOME = folderWith({
    '.claude/projects/-work-app/a.jsonl': claudeCodeLog('a', [{ user: 'First' }]),
    '.claude/history.jsonl': '{}',
  });
  const env = { HOME, USERPROFILE: HOME, CAIRN_HOME: withCodeCache(`${HOME}/cairn`) };
  const [root, other] = [folderWith({ 'cairn.yaml': '' }), folderWith({ 'cairn.yaml': '' })];
  await Promise.all([root, other].map((folder) => start(folder, ['watch'], env).firstLine));
  expect(cairn(root, ['import', '--json'], { env }).json).toMatchObject({ added: 1, skipped: [] });
  expect(cairn(root, ['import', '--follow', '--json'], { env }).json).toMatchObject({ unchanged: 1, following: true });
  const vault = await opened(root);
  for (const [count, id] of ['b', 'c'].entries()) {
    write(HOME, { [`.claude/projects/-work-new/${id}.jsonl`]: claudeCodeLog(id, [{ user: 'Later' }]) });
    await expect.poll(() => listed(vault, { type: 'conversation', refresh: false })).toHaveLength(count + 2);
  }
  expect(await listed(await opened(other))).toEqual([]);
});
