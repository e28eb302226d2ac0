import fc from 'fast-check';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { expect, test } from 'vitest';
import { parsePlainMarkdown } from '../../../tooling/core/note/remark.js';
import { sanitizeSvg } from '../../../tooling/features/site/markdown/svg.js';
import { folderWith, read, vaultWith } from '../../support/files.js';

async function articles(files) {
  const { out } = await (await vaultWith(files)).buildSite({ out: folderWith() });
  return (name) => /<article[^>]*>(.*)<\/article>/s.exec(read(out, `notes/${name}/index.html`))[1];
}

test("Obsidian's syntax is shown as Obsidian shows it", async () => {
  const cases = [
    [
      '> [!tip]- A **title**\n> Body',
      /^<details class="callout callout-tip"><summary[^>]*>A <strong>title<\/strong><\/summary>\s*<p>Body/,
    ],
    ['> [!NOTE]\n> Body', /callout-title">Note<\/p>\s*<p>Body/],
    ['a ==**b** c== and x == y == z', /^<p>a <mark><strong>b<\/strong> c<\/mark> and x == y == z/],
    [
      'a %%b%% c `%%d%%`\n\n%%\n# e\n\nf\n%%\n\n```\n%%g%%\n```',
      /^<p>a {2}c <code>%%d%%<\/code><\/p><pre[^>]*><code>%%g%%/,
    ],
    ['$a_1 * b_2 * c$', /^<p><math>.*<msub>/],
    ['$$\nx\n- y\n=\n$$', /^<p><span class="formula"[^>]*><math display="block"/],
    ['From $5 to $10, `$a$` and $\\nope$', /^<p>From \$5 to \$10, <code>\$a\$<\/code> and <code>\$\\nope\$/],
    ['List<String> in a <template> and 5~10 or 20~30', /^<p>List&#x3C;String> in a &#x3C;template> and 5~10 or 20~30/],
    ['| a | b |\n|---|---|\n| $5 | 6$ |', /<td>\$5<\/td>/],
    ['Text^[Foot]', /data-footnote-ref.*Foot/s],
    ['- [/] half', /<input type="checkbox" disabled checked/],
    ['<iframe src="https://example.com/v"></iframe>', /^<a class="remote-image" href="https:/],
    ['    $a$ indented', /<code>\$a\$ indented/],
    ['```js\nconst a = "<b>";\n```', /hljs-keyword">const.*&lt;b&gt;/],
    ['```mermaid\ngraph TD\n%% kept\n```', /^<pre class="mermaid"[^>]*>graph TD\n%% kept/],
    ['![alt|30x20](p.png)', /alt="alt" width="30" height="20"/],
    ['Text[^1]\n\n[^1]: Foot', /href="#user-content-fn-1".*Foot/s],
    ['<svg onload="x()"><rect width="5"/></svg>', /^<p><span><img src="data:image\/svg\+xml;base64,/],
  ];
  const article = await articles({ 'p.png': '', ...Object.fromEntries(cases.map(([text], at) => [`${at}.md`, text])) });
  for (const [at, [text, html]] of cases.entries()) expect(article(at), text).toMatch(html);
});

test('notes, headings and blocks are embedded, and a cycle is cut', async () => {
  const article = await articles({
    'b.md':
      '# b\n\nIntro\n\n## One\n\nFirst\n\n### Deep\n\nInner\n\n## Two\n\n- item ^i\n- other\n\n| t |\n|---|\n\n^t',
    'a.md': '![[b#One]]\n\n![[b#^i]] ![[b#^t]] ![[b#Missing]]',
    'x.md': 'X ![[y]]',
    'y.md': 'Y ![[x]] ![[y]]',
  });
  expect(article('a').replace(/<[^>]*>|\s/g, '')).toBe('bOneFirstDeepInnerbitembtb›Missing');
  expect(article('a')).not.toContain(' id=');
  expect(article('x').replace(/<[^>]*>|\s/g, '')).toBe('XyYxy');
});

test('in an Obsidian vault a line end is a break', async () => {
  expect((await articles({ '.obsidian/app.json': '{}', 'a.md': 'a\nb  \nc' }))('a')).toBe('<p>a<br>b<br>c</p>');
});

test('an SVG keeps its drawing, and nothing that runs or reaches out', () => {
  const svg = `<?xml version="1.0"?><svg viewBox="0 0 1 1" onload="x()"><script>x()</script><style>@import "//h"</style><style>a{fill:red}&lt;script></style>
    <a xlink:href="javascript:x()"><rect fill="url(#g)" style="fill:url(//h)"/></a><set attributeName="href" to="x"/><foreignObject><iframe/></foreignObject></svg>`;
  expect(sanitizeSvg(svg).replace(/\n */, '')).toBe(
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><style>a{fill:red}&#60;script&#62;</style><g><rect fill="url(#g)"></rect></g></svg>',
  );
});

test('leaving out what a text cannot hold changes no tree', () => {
  const whole = unified().use(remarkParse).use(remarkGfm);
  const piece = fc.constantFrom(
    'a',
    ' ',
    '\n',
    '\n\n',
    '|',
    '---',
    ':-',
    'www.b.c',
    'http://d.e',
    'f@g.h',
    '@',
    '[',
    '](x)',
    '*',
    '> ',
    '- ',
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      expect(parsePlainMarkdown(pieces.join(''))).toEqual(whole.parse(pieces.join('')));
    }),
    { numRuns: 1000 },
  );
});
