import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { chat, claudeCodeLog, jsonl, sources } from '../../support/chats.js';
import { FAKE_TOKEN, setEnv } from '../../support/devices.js';
import { folderWith, listed, read, snapshot, vaultWith, write } from '../../support/files.js';
import { modelServer } from '../../support/model-server.js';
import { cairn, git } from '../../support/processes.js';

const RULE = 'From now on, always use pnpm in this project.';
const topic = (type, body) => `---\nname: A subject\ndescription: A hint\nmetadata:\n  type: ${type}\n---\n\n${body}\n`;

/** A home with one repository, whose path has hyphens and dots that its slug loses. */
async function device(vaultFiles = {}) {
  const home = fs.realpathSync(folderWith({ 'my.work/web-shop/a.txt': '', 'my.work/web/b.txt': '' }));
  setEnv({ HOME: home });
  const shop = path.join(home, 'my.work/web-shop');
  git(shop, 'init');
  git(shop, 'remote', 'add', 'origin', 'git@example.org:me/shop.git');
  const sessions = `.claude/projects/${shop.replace(/[^a-z\d]/gi, '-')}`;
  const vault = await vaultWith(vaultFiles);
  return {
    home,
    shop,
    sessions,
    vault,
    note: (name, text) => write(home, { [`${sessions}/memory/${name}`]: text }),
    again: async (options = {}) => (await vault.import([], { memories: true, ...options })).memories,
    facts: async () => (await vault.facts()).facts.map(({ text, projects }) => `${projects}: ${text}`).sort(),
    command: (...args) => cairn(home, ['--vault', vault.root, 'import', ...args]),
  };
}

test("Claude Code's memories become its notes on the right repository, and the source stays as it is", async () => {
  const { home, vault, note, again, facts } = await device();
  note('MEMORY.md', '# Memory\n\n- [Tests](tests.md) — a hint\n\n## Avoid\n\n- Default exports\n');
  note('tests.md', topic('feedback', `Tests hit a real database, see [[ports]].\n\n**Why:** ${FAKE_TOKEN} leaked.`));
  note('ports.md', `# Ports\n\n${'The gateway listens on 8443. '.repeat(60)}`);
  const before = [snapshot(`${home}/.claude`), snapshot(vault.root)];
  expect(await again({ dryRun: true })).toMatchObject({ files: 3, added: 3, redacted: 1 });
  expect(snapshot(vault.root)).toEqual(before[1]);

  const { notes } = await again();
  expect(await facts()).toEqual([
    'web-shop: Avoid: Default exports',
    'web-shop: Tests hit a real database, see ports.\n\n**Why:** [redacted] leaked.',
  ]);
  for (const { path: file } of notes) {
    expect((await vault.show(file)).frontmatter).toMatchObject({ project_id: 'example.org/me/shop' });
    expect(read(vault.root, file)).not.toMatch(new RegExp(`said_by|${home}`));
  }
  expect(await listed(vault, { type: 'knowledge' })).toHaveLength(1);
  expect(await again()).toMatchObject({ added: 0, updated: 0, unchanged: 3 });
  expect(snapshot(`${home}/.claude`)).toEqual(before[0]);
});

test('a changed file updates, and can change back', async () => {
  const { vault, note, again, facts } = await device();
  const long = (word) => `${word} `.repeat(400);
  const say = (port, line, word) => {
    note('port.md', topic('project', `Staging is on port ${port}.`));
    note('MEMORY.md', `- Builds need Java\n- ${line}\n`);
    note('long.md', long(word));
    return again();
  };
  await say(80, 'CI is slow', 'first');
  expect(await say(81, 'CI is fast', 'second')).toMatchObject({ added: 1, updated: 2, archived: 1, unchanged: 1 });
  expect(await facts()).toEqual(
    ['Builds need Java', 'CI is fast', 'Staging is on port 81.'].map((text) => `web-shop: ${text}`),
  );
  await say(80, 'CI is slow', 'third');
  expect(await facts()).toEqual(
    ['Builds need Java', 'CI is slow', 'Staging is on port 80.'].map((text) => `web-shop: ${text}`),
  );

  const [kept] = await listed(vault, { type: 'knowledge' });
  write(vault.root, { [kept]: `${read(vault.root, kept)}My own line.\n` });
  expect((await say(80, 'CI is slow', 'fourth')).skipped).toMatchObject([{ reason: expect.stringMatching(/edited/) }]);
  expect(read(vault.root, kept)).toMatch(/third[\s\S]*My own line/);
});

test('what was forgotten stays out: reworded, and on a device that never saw it', async () => {
  const { vault, note, again, facts } = await device();
  note('port.md', topic('project', 'Staging is on port 80.'));
  note('MEMORY.md', '- Builds need Java\n');
  await again();
  await vault.forget('Staging');
  await vault.forget('Java');
  for (const port of [81, 82, 80]) {
    note('port.md', topic('project', `Staging is on port ${port}.`));
    expect(await again()).toMatchObject({ added: 0, unchanged: 2 });
  }
  setEnv({ CAIRN_HOME: folderWith() });
  await again();
  expect(await facts()).toEqual([]);
});

test("a pinned fact outlives its line, and the person's rule is not carried into another project", async () => {
  const rule = '---\nproject: blog\nsaid_by: person\n---\n\nNever use tabs\n';
  const { vault, note, again, facts } = await device({ 'facts/rule.md': rule });
  note('MEMORY.md', '- Builds need Java\n- Never use tabs\n');
  await again();
  await vault.remember('Builds need Java', { pinned: true, project: 'web-shop' });
  note('MEMORY.md', '- Never use tabs\n');
  await again();
  expect(await facts()).toEqual(['blog: Never use tabs', 'web-shop: Builds need Java']);
});

test('excluding a project later archives nothing', async () => {
  const { vault, note, again, facts } = await device();
  note('MEMORY.md', '- Builds need Java\n');
  await again();
  write(vault.root, { 'cairn.yaml': 'import:\n  exclude: [web-shop]\n' });
  expect(await again()).toMatchObject({ excluded: 1, archived: 0 });
  expect(await facts()).toEqual(['web-shop: Builds need Java']);
});

const handbook = (folder) => `# Task Group: checkout
scope: payments
applies_to: cwd=${folder}; reuse_rule=only here

## Task 1: mend the cart, success

### keywords

- cart, total

## Reusable knowledge

- Totals are kept in cents [Task 1][Task 2]

# Task Group: reports
applies_to: cwd=the reporting workflow; reuse_rule=anywhere

## Task 1: export

### rollout_summary_files

- rollout_summaries/a.md (cwd=/srv/merger, rollout_path=/x/a.jsonl, updated_at=2025-01-01)

## Failures and how to do differently

- The export times out, so page it [Task 1]
`;
const SUMMARY =
  "v1\n\n## User preferences\n\n- Likes short answers\n- Works on merger at night\n\n## What's in Memory\n\n- checkout: cart\n";

test("Codex's and Gemini CLI's memories are found where their variables say, within import.exclude", async () => {
  const { shop, again, facts } = await device({
    'cairn.yaml': 'import:\n  exclude: [/srv/merger, /srv/gone/client-*]\n',
  });
  const elsewhere = folderWith({
    'codex/memories/MEMORY.md': handbook(shop),
    'codex/memories/memory_summary.md': SUMMARY,
    'codex/memories/raw_memories.md': '- Raw',
    '.gemini/GEMINI.md': '- My own line\n\n## Gemini Added Memories\n- The cat is called Ada\n\n## More\n- Mine too\n',
    '.gemini/tmp/shop/.project_root': shop,
    '.gemini/tmp/shop/memory/MEMORY.md': '- The proxy is on 3128\n',
    '.gemini/tmp/lost/memory/MEMORY.md': '- Of no known project\n',
    'claude/projects/-srv-gone-client-a/memory/MEMORY.md': '- A secret plan\n',
    'claude/projects/-srv-gone-my-blog/memory/MEMORY.md': '- Posts are in MDX\n',
    'claude/projects/-srv-gone-my-blog/s.jsonl': claudeCodeLog('s', [{ user: 'Hi', cwd: '/srv/gone/my-blog' }]),
  });
  setEnv({ CODEX_HOME: `${elsewhere}/codex`, GEMINI_CLI_HOME: elsewhere, CLAUDE_CONFIG_DIR: `${elsewhere}/claude` });
  expect(await again()).toMatchObject({ excluded: 3, skipped: [{ reason: expect.stringMatching(/which project/) }] });
  expect(await facts()).toEqual([
    ': Likes short answers',
    ': The cat is called Ada',
    'my-blog: Posts are in MDX',
    'web-shop: The proxy is on 3128',
    'web-shop: Totals are kept in cents',
  ]);
});

test('a memory file or folder can be named, and only that is read', async () => {
  const { home, shop, sessions, note, facts, command } = await device();
  note('a.md', topic('project', 'Staging is on port 80.'));
  note('b.md', topic('project', 'Builds need Java.'));
  write(home, { '.codex/memories/MEMORY.md': handbook(shop), '.codex/memories/rollout_summaries/a.md': 'Raw' });
  expect(command(`${sessions}/memory/a.md`).stdout).toContain('memories: 1 added');
  expect(command('.codex/memories', '--json').json).toMatchObject({ added: 0, skipped: [], memories: { added: 2 } });
  expect(await facts()).toEqual([
    'merger: The export times out, so page it',
    'web-shop: Staging is on port 80.',
    'web-shop: Totals are kept in cents',
  ]);
});

async function withHistory(vaultFiles) {
  const made = await device(vaultFiles);
  write(made.home, {
    [`${made.sessions}/s.jsonl`]: claudeCodeLog('s', [{ user: RULE, cwd: made.shop }]),
    [`${made.sessions}/nothing.jsonl`]: '',
    [`${made.sessions}/opened.jsonl`]: jsonl({ type: 'permission-mode', sessionId: 'opened' }),
  });
  made.note('MEMORY.md', '- Builds need Java\n');
  return made;
}

test('the first run distils, says what it learned, and counts empty sessions', async () => {
  const { command } = await withHistory();
  const { stdout } = command();
  expect(stdout).toMatch(/1 added, 2 empty[\s\S]*Learned from 1 conversation: 1 rule\.\n.*use pnpm.*\(web-shop\)/);
  expect(stdout).toContain('cairn review');
  expect(command('--json').json).toMatchObject({ unchanged: 1, empty: 2, skipped: [], learned: { rules: 0 } });
});

test('only the import with no path, and --follow, distil unasked', async () => {
  const { vault, command } = await withHistory();
  expect(Object.keys(await vault.import())).not.toEqual(
    expect.arrayContaining([expect.stringMatching(/memories|learned/)]),
  );
  const file = sources({ 'a.json': chat('a', ['Hello']) });
  expect(command(file).stdout).toContain('`cairn distill`');
  expect(command('--no-distill', '--no-memories', '--json').json).not.toHaveProperty('learned');
  expect(command('--dry-run', '--json').json).not.toHaveProperty('learned');
  expect((await vault.facts()).facts).toEqual([]);
  expect(command('--follow', '--json').json).toMatchObject({ following: true, learned: { conversations: 2 } });

  const off = await withHistory({ 'cairn.yaml': 'hooks:\n  distill: false\n' });
  expect(off.command('--json').json).not.toHaveProperty('learned');
  expect(off.command(file, '--distill', '--json').json.learned.conversations).toBe(2);
});

test('with a model, a long history is left to `cairn distill`', async () => {
  const { vault } = await device();
  const server = await modelServer(() => ({ findings: [] }));
  await vault.setModel('chat', 'openai-compatible', 'any', { url: server.url });
  const chats = Array.from({ length: 25 }, (_, n) => chat(`c${n}`, [`Question ${n}`, 'Answer']));
  const { added, learned } = await vault.import([sources({ 'a.json': chats })], { distill: true });
  expect({ added, ...learned }).toMatchObject({ added: 25, conversations: 10, remaining: 15 });
  expect(server.requests.length).toBeGreaterThan(0);
});
