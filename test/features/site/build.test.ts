import fc from 'fast-check';
import { expect, test } from 'vitest';
import { routeOf, sitePath } from '../../../tooling/features/site/urls.js';
import { exists, folderWith, read, remove, snapshot, vaultWith, write } from '../../support/files.js';
import { fullVault, PUBLIC } from '../../support/full-vault.js';
import { BIN, bareRepository, commitAll, git, PROJECT, run } from '../../support/processes.js';

async function built(files, options) {
  const vault = await vaultWith(files);
  const { out } = await vault.buildSite({ out: folderWith(), ...options });
  return { vault, out, page: (name) => read(out, `notes/${name}/index.html`) };
}

test('every path has a URL of its own, which leads back to it', () => {
  const name = fc.string({
    unit: fc.constantFrom(...'aA -#?%~.会', '~23', 'index.html', '.md', '~page-2'),
    minLength: 1,
    maxLength: 5,
  });
  const path = fc.tuple(fc.array(name, { minLength: 1, maxLength: 3 }), fc.constantFrom('.md', '.MD', '.locus'));
  fc.assert(
    fc.property(path, ([names, extension]) => {
      for (const route of [
        { kind: 'note', path: names.join('/') + extension },
        { kind: 'folder', path: names.join('/'), page: 2 },
      ]) {
        expect(routeOf(sitePath(route))).toEqual(route);
        expect(sitePath(route)).not.toMatch(/[#?%]|\/index\.html\/|\/\./);
      }
    }),
    { numRuns: 2000 },
  );
});

test('links, anchors, images, tags and backlinks work under a base path', async () => {
  const { page, out } = await built(
    {
      'a.md': '[[b#Two Words|go]] [[b#^key]] [[nothing]] ![[p.png|40]] #x/Y',
      'b.md': 'Point ^key\n\n## Two Words',
      'i/p.png': 'png',
      'unused.png': '',
    },
    { base: 'sub' },
  );
  expect(page('a')).toContain('<a href="/sub/notes/b/#two-words">go</a>');
  expect(page('a')).toContain('href="/sub/notes/b/#%5Ekey"');
  expect(page('a')).toMatch(/<span class="unresolved"[^>]*>nothing</);
  expect(page('a')).toContain('<img src="/sub/files/i/p.png" alt="p.png" width="40"');
  expect(page('b')).toMatch(/id="\^key".*id="two-words".*Linked from.*href="\/sub\/notes\/a\/"/s);
  expect(read(out, 'tags/x/index.html')).toContain('/sub/notes/a/');
  expect(exists(out, 'files/i/p.png')).toBe(true);
  expect(exists(out, 'files/unused.png')).toBe(false);
});

test('a second build renders only what changed, and equals a cold one', async () => {
  const { vault, out } = await built({ 'a.md': 'Start.\n\nOld', 'b.md': '', 'gone/c.md': '#old' });
  expect(await vault.buildSite({ out })).toMatchObject({ rendered: 0 });
  write(vault.root, { 'a.md': 'Start.\n\nNew [[b]]' });
  remove(vault.root, 'gone');
  const { pages, rendered } = await vault.buildSite({ out });
  expect(rendered).toBeLessThan(pages);
  remove(vault.root, '.cairn');
  expect(snapshot(out)).toEqual(snapshot((await vault.buildSite({ out: folderWith() })).out));
});

test('a public build holds nothing of other notes, even over a full build', async () => {
  const { vault, out } = await built({
    'open.md': '---\npublish: true\n---\nHello [[hidden]] ![[hidden]]',
    'canary/hidden.md': '---\ntitle: Canary\ntags: [canary]\n---\nzcanary [[open]] ![[canary.png]]',
    'canary.png': 'canary',
  });
  await vault.buildSite({ out, public: true });
  expect(JSON.stringify(snapshot(out))).not.toMatch(/canari|canary|terms-z/i);
  expect(read(out, 'notes/open/index.html')).toContain('Hello');
  const published = snapshot(out);
  await expect(vault.buildSite({ out })).rejects.toMatchObject({ code: 'unsafe-output' });
  expect(snapshot(out)).toEqual(published);
});

test('--out never takes over a folder of other files, and stays out of the vault', async () => {
  const vault = await vaultWith({ 'a.md': '', 'notes/mine.md': 'mine' });
  await expect(vault.buildSite({ out: vault.root })).rejects.toMatchObject({ code: 'unsafe-output' });
  await vault.buildSite({ out: `${vault.root}/public` });
  expect(read(vault.root, 'public/.gitignore')).toBe('*\n');
  expect(read(vault.root, 'notes/mine.md')).toBe('mine');
});

test('long lists are paged, and a note does not grow with the vault', async () => {
  const many = Object.fromEntries(Array.from({ length: 130 }, (_, n) => [`n${n}.md`, '']));
  const [small, large] = [
    await built({ 'cairn.yaml': 'title: T', 'a.md': 'x' }),
    await built({ ...many, 'cairn.yaml': 'title: T', 'a.md': 'x' }),
  ];
  expect(large.page('a')).toBe(small.page('a'));
  expect(read(large.out, 'folders/~page-2/index.html').match(/href="\/notes\//g)).toHaveLength(31);
});

test("Logseq's bookkeeping is hidden, and its other properties keep their lines", async () => {
  const { page } = await built({ 'a.md': '- Text\n  id:: 5feb30e3\n  rating:: 5\n' });
  expect(page('a')).toContain('<li>Text<br>\nrating:: 5</li>');
});

test('a page whose name is too long for a file stops no other', async () => {
  const vault = await vaultWith({ 'a.md': `---\ntags: [${'标'.repeat(90)}]\n---\n` });
  const { out, skipped } = await vault.buildSite({ out: folderWith() });
  expect(skipped).toEqual([expect.stringMatching(/^tags\/标/)]);
  expect(exists(out, 'notes/a/index.html')).toBe(true);
});

test('a # followed by a space is part of a name or heading', async () => {
  const { page } = await built({ 'a.md': '[[C# notes#C# tips]]', 'C.md': '', 'C# notes.md': '## C# tips' });
  expect(page('a')).toContain('href="/notes/C~23%20notes/#c-tips"');
});

test('no canary of a private note, a comment or private text is anywhere in a public build', async () => {
  const { vault, chatPath } = await fullVault({
    'canary/hidden.md':
      '---\ntitle: Canary\ntags: [home/heat, canary]\nroom: house\ndate: 1999-01-01\n---\n- [ ] canary [[Guide]] [[Ada]] ![[canary.png]] 秘密',
    'open.md': `${PUBLIC}source: "[[canary/hidden]]"\n---\nOpen %%canary #canary ![[canary.png]]%% <private>canary</private> [[canary/hidden|a note]] ![[hidden]] [[Ada]]`,
    'daily/2026-02-02.md': `${PUBLIC}---\n## 09:00\n\ncanary <!-- cairn:distilled ab -->\n`,
    'hard.md': `${PUBLIC}description: a <private>canary</private>\nsee: canary/hidden.md\n---\nUp 50%% <!-- canary -->\n\n> ~~~\n> code\n\n%%canary%%`,
    'canary.png': 'canary',
    'rooms/canary/ROOM.md': '',
    'facts/canary.md': 'canary',
    'skills/canary.md': 'canary',
    'open.canary.md': '',
  });
  const { out } = await vault.buildSite({ out: folderWith() });
  expect(await vault.buildSite({ out, public: true, url: 'https://example.com/notes' })).toMatchObject({
    private: false,
  });
  const { 'assets/mermaid.js': left, ...files } = snapshot(out, 'utf8');
  const own = Object.entries(files).filter(([name]) => !name.startsWith('assets/'));
  expect(left).toBeUndefined();
  expect(
    own
      .filter(
        (file) => /canar|秘|1999|Fix the|Shoes|Heat rises|curator/i.test(file.join()) || file[1].includes(chatPath),
      )
      .map(([name]) => name),
  ).toEqual([]);
  expect(files['sitemap.xml']).toContain('<loc>https://example.com/notes/notes/open/</loc>');
  expect(files['feed.xml']).toContain('<summary>A plumber.</summary>');
});

test('pages show backlinks in context, related notes, origins, diffs and problems', async () => {
  const { vault, chatUrl } = await fullVault({
    'Pipes.md': '#home/heat',
    'a.html': '<script></script>',
    'Link.md': '[[a.html]]',
  });
  const { out } = await vault.buildSite({ out: folderWith() });
  const text = (url) =>
    read(out, `${url}index.html`)
      .replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' ');
  expect(read(out, 'notes/contacts/Ada/index.html')).toContain('Ask <mark>Ada</mark> about the boiler');
  expect(text('notes/Pipes/')).toMatch(/Related Guide/);
  expect(text('agents/')).toMatch(/curator customised.*extractor built-in.*mine your own/);
  expect(read(out, `${chatUrl}index.html`)).toContain('<del>- one\n</del><ins>+ two\n</ins>');
  expect(text('health/')).toMatch(/Broken links 1 .*nothing in the vault is called &quot;nothing/);
  expect(text('rooms/house/')).toMatch(/Shoes off.*Open threads Bleed.*Heat rises/);
  expect(text('days/2026-01-05/')).toMatch(/Monday, 5 January 2026.*Saw Guide/);
  expect(exists(out, 'files/a.html')).toBe(false);
  expect(exists(out, 'files/a.html~.txt')).toBe(true);
});

test('a committed note changed when its commit says, whatever the time of its file', async () => {
  const vault = await vaultWith({ 'a.md': 'A', 'b.md': 'B' });
  git(vault.root, 'init');
  commitAll(vault.root, ['--date', '2020-02-03T12:00:00']);
  write(vault.root, { 'b.md': 'Edited' });
  const { out } = await vault.buildSite({ out: folderWith() });
  expect(['a', 'b'].map((name) => read(out, `notes/${name}/index.html`).includes('Changed 3 February 2020'))).toEqual([
    true,
    false,
  ]);
});

test("the manual's recipe for static hosting pushes only public pages", async () => {
  const [{ vault }, pages] = [await fullVault(), bareRepository()];
  const recipe = /## Hosting.*?```sh\n(.*?)```/s.exec(read(PROJECT, 'docs/site.md'))[1];
  const script = `cairn() { node "${BIN}" --vault "${vault.root}" "$@"; }\n${recipe}`;
  const HOME = folderWith();
  for (let times = 0; times < 2; times++)
    expect(
      run(HOME, 'sh', ['-ec', script], {
        env: { HOME, PAGES: pages, GIT_CONFIG_GLOBAL: `${process.env.HOME}/.gitconfig` },
      }).status,
    ).toBe(0);
  expect(git(pages, 'ls-tree', '-r', '--name-only', 'gh-pages').match(/^notes\/.*|^\.nojekyll/gm)).toEqual([
    '.nojekyll',
    'notes/Guide/index.html',
    'notes/contacts/Ada/index.html',
  ]);
});
