import fs from 'node:fs';
import { expect, test } from 'vitest';
import { travelTo } from '../../support/clock.js';
import { exists, read, snapshot, vaultWith } from '../../support/files.js';

const brief = ({ findings }) => findings.map(({ kind, path, status }) => `${kind} ${path} ${status}`);
const BODY = '# Runbook\n\nRestart the queue, then check that the lag falls.\n';

test('duplicates are merged, with their properties and links', async () => {
  const vault = await vaultWith({
    'facts/a.md': '---\ncreated: 2026-12-01\npinned: true\ntags: [x]\n---\nThe deploy needs a VPN',
    'facts/b.md': '---\ncreated: 2026-12-02\npinned: true\ntags: [y]\nsource: Ada\n---\nDeploy needs the VPN.',
    'facts/c.md': '---\npinned: true\n---\nDeploys need no VPN.',
    'Runbook.md': BODY,
    'Runbook copy.md': BODY,
    'templates/Blank.md': BODY,
    'Links.md': '[[b]] and [[Runbook copy|it]] and [x](Runbook%20copy.md) and [[Blank]]',
  });
  const before = snapshot(vault.root);
  const only = ['duplicate'];
  expect(brief(await vault.curate({ only }))).toEqual([
    'duplicate facts/b.md proposed',
    'duplicate Runbook copy.md proposed',
    'duplicate templates/Blank.md manual',
  ]);
  expect(snapshot(vault.root)).toEqual(before);
  await vault.curate({ only, apply: true });
  expect((await vault.facts()).facts.find(({ path }) => path === 'facts/a.md')).toMatchObject({
    tags: ['x', 'y'],
    sources: ['Ada'],
  });
  expect(read(vault.root, 'Links.md')).toBe('[[a]] and [[Runbook|it]] and [x](Runbook.md) and [[Blank]]');
  expect(read(vault.root, 'archive/facts/b.md')).toEqual(before['facts/b.md']);
  expect(read(vault.root, 'archive/Runbook copy.md')).toEqual(BODY);
  expect(brief(await vault.curate({ only, apply: true }))).toEqual(['duplicate templates/Blank.md manual']);
});

test('a stale fact is archived, unless it is pinned, about the person, or new on this device', async () => {
  const old = (extra) => `---\ncreated: 2025-01-01\n${extra}---\n`;
  const files = {
    'facts/stale.md': `${old('')}One`,
    'facts/pinned.md': `${old('pinned: true\n')}Two`,
    'facts/me.md': `${old('category: preference\n')}Three`,
    'facts/arrived.md': `${old('')}Four`,
  };
  const vault = await vaultWith(files);
  travelTo('2025-06-01T12:00Z');
  for (const name of Object.keys(files))
    fs.utimesSync(
      `${vault.root}/${name}`,
      new Date(),
      new Date(name.includes('arrived') ? '2025-05-30' : '2025-01-01'),
    );
  expect(brief(await vault.curate({ apply: true }))).toEqual([
    'stale facts/arrived.md manual',
    'stale facts/stale.md applied',
  ]);
  expect(exists(vault.root, 'archive/facts/stale.md')).toBe(true);
  expect((await vault.facts({ at: '2025-05-01' })).facts).toHaveLength(4);
});

test('the first mention in running text becomes a link, and nothing else changes', async () => {
  const untouched =
    '# Ada Byron\n\n`Ada Byron`, [Ada Byron](https://example.com), Ada Byronson.\n\n```\nAda Byron\n```\n\n';
  const vault = await vaultWith({
    'contacts/Ada Byron.md': '---\naliases: [The Countess]\n---\nAda Byron counts.',
    'a.md': `${untouched}Met ada byron. Ada Byron agreed.\n`.replaceAll('\n', '\r\n'),
    'table.md': '| Who |\n|---|\n| The Countess |\n',
    'linked.md': 'Ada Byron, see [[Ada Byron]].',
    'locked.md': '---\nlocked: true\n---\nAda Byron',
    'keys.md': '# Keyboard Shortcuts\n\nAsk [[Ada Byron]].',
    'menu.md': 'Open Keyboard Shortcuts.',
  });
  expect(brief(await vault.curate({ apply: true }))).toEqual([
    ...['mention a.md applied', 'mention locked.md refused', 'mention menu.md manual', 'mention table.md applied'],
    ...['orphan locked.md manual', 'orphan menu.md manual'],
  ]);
  expect(read(vault.root, 'a.md')).toBe(
    `${untouched}Met [[Ada Byron|ada byron]]. Ada Byron agreed.\n`.replaceAll('\n', '\r\n'),
  );
  expect(read(vault.root, 'table.md')).toContain('| [[Ada Byron\\|The Countess]] |');
  const after = snapshot(vault.root);
  await vault.curate({ apply: true });
  expect(snapshot(vault.root)).toEqual(after);
});

test('what only looks alike is left to the person', async () => {
  const setup = 'Read [the settings](./config.md) before you start the service.';
  const vault = await vaultWith({
    'projects/alpha/setup.md': setup,
    'projects/beta/setup.md': setup,
    'contacts/Mark.md': '',
    'contacts/Maria Costa.md': '',
    'a.md': 'Mark the box. Ask Maria Costa Silva.\n\n<b>Maria Costa</b> too.',
    'facts/x.md': '---\npinned: true\nsupersedes: "[[archive/facts/old]]"\n---\nAnna worked at Acme',
    'facts/y.md': '---\npinned: true\nsupersedes: "[[archive/facts/old]]"\n---\nAnna works at Acme',
  });
  const before = snapshot(vault.root);
  expect(brief(await vault.curate({ apply: true, only: ['duplicate', 'rival', 'mention'] }))).toEqual([
    'duplicate facts/y.md manual',
    'duplicate projects/alpha/setup.md manual',
    'rival facts/y.md manual',
  ]);
  expect(snapshot(vault.root)).toEqual(before);
});
