import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readConflictRecords } from '../../../tooling/core/note/conflict-record.js';
import { parseNote } from '../../../tooling/core/note/parse.js';
import { parseMarkdown } from '../../../tooling/core/note/remark.js';
import { parsePolicy } from '../../../tooling/features/notes/check/index.js';
import { keepContested, mergeFile } from '../../../tooling/features/sync/merge/file.js';
import { chat, imported, said, sources } from '../../support/chats.js';
import { read } from '../../support/files.js';

/** Merges in both orders, which must agree. */
function merge(base, a, b, path = 'note.md') {
  const [old, ours, theirs] = [base, a, b].map((text) => (text === null ? null : Buffer.from(text)));
  const merged = mergeFile(path, old, ours, theirs);
  expect(mergeFile(path, old, theirs, ours)).toEqual(merged);
  return { ...merged, text: merged.content.toString() };
}
const front = (yaml) => `---\n${yaml}\n---\nBody\n`;

describe('frontmatter', () => {
  test.each([
    ['different fields', 'a: 1\nb: 1', 'a: 2\nb: 1', 'a: 1\nb: 2', 'a: 2\nb: 2'],
    [
      'comments and order',
      '# top\nz: 1 # why\na: 1',
      '# top\nz: 2 # why\na: 1\nn: 1',
      '# top\nz: 1 # why\n# new\na: 1',
      '# top\nz: 2 # why\n# new\na: 1\nn: 1',
    ],
    ['a comment against a value', 'a: 1', 'a: 1 # why', 'a: 2', 'a: 2 # why'],
    ['a removed field', 'a: 1\nb: 1', 'b: 1', 'a: 1\nb: 2', 'b: 2'],
    ['flow lists', 'tags: [a, b]', 'tags: [a, b, c]', 'tags: [b, d]', 'tags: [b, c, d]'],
    [
      'block lists',
      'tags:\n- a\n- b # keep',
      'tags:\n- a\n- b # keep\n- c',
      'tags:\n- b # keep\n- d # new',
      'tags:\n- b # keep\n- c\n- d # new',
    ],
    ['a list that both add', 'x: 1', 'x: 1\ntags: [a]', 'tags: [b]\nx: 1', 'tags: [b, a]\nx: 1'],
    [
      'spelling and a comment in a list',
      'n: [007]',
      'n: [007, 1.50]',
      'n: [007, "8"] # why',
      'n: [007, "8", 1.50] # why',
    ],
    ['tags on one line', 'tags: a', 'tags: a, b', 'tags: a, c', 'tags: [a, b, c]'],
    ['nested maps', 'm:\n  a: 1\n  b: 1', 'm:\n  a: 2\n  b: 1', 'm:\n  a: 1\n  b: 2', 'm:\n  a: 2\n  b: 2'],
    ["editors' stamps", 'updated: 2024-01-01', 'updated: 2024-03-01', 'updated: 2024-02-01', 'updated: 2024-03-01'],
    ['values that are not YAML', 't: a: b\nn: 1', 't: a: b\nn: 2', 't: a: c\nn: 1', 't: a: c\nn: 2'],
  ])('%s', (_case, base, a, b, expected) => {
    expect(merge(front(base), front(a), front(b))).toMatchObject({ text: front(expected), isConflict: false });
  });

  test.each([
    ['at: [48.1, 11.5]', 'at: [48.2, 11.5]', 'at: [48.3, 11.5]'],
    ['by: [{name: A, role: x}]', 'by: [{name: B, role: x}]', 'by: [{name: A, role: y}]'],
  ])('one item of %s, changed by both, is a conflict and not two items', (...sides) => {
    const { text, isConflict } = merge(...sides.map(front));
    expect([isConflict, text.split('\n')[1]]).toEqual([true, sides.slice(1).sort()[0]]);
  });

  test('a lock stands against its opposite', () => {
    const { text } = merge(front('a: 1'), front('a: 1\nlocked: false'), front('a: 1\nlocked: true'));
    expect(text).toMatch(/^---\na: 1\nlocked: true\n---/);
  });

  test('one field changed differently keeps both values, and stays valid', () => {
    const { content, isConflict } = merge(front('status: new'), front('status: done'), front('status: open'));
    const note = parseNote('note.md', content);
    expect(isConflict).toBe(true);
    expect(note.properties).toEqual({ status: 'done' });
    expect(note.findings).toEqual([]);
    expect(readConflictRecords(note.body.split('\n'))).toMatchObject([
      { kind: 'field', name: 'status', other: ['status: open'] },
    ]);
  });
});

describe('bodies', () => {
  test.each([
    ['neighbouring lines', 'a\nb\n', 'A\nb\n', 'a\nB\n', 'A\nB\n'],
    ['additions at one spot', '- a\n', '- a\n- c\n', '- a\n- b\n', '- a\n- b\n- c\n'],
    ['the same addition', 'a\nz\n', 'a\nb\nz\n', 'a\nb\nc\nz\n', 'a\nb\nc\nz\n'],
    ['an edit of the last line, and an addition', 'one\n', 'one!\n', 'one\ntwo\n', 'one!\ntwo\n'],
    ['a deletion beside an addition', 'a\nb\nc\n', 'a\nc\n', 'a\nb\nnew\nc\n', 'a\nnew\nc\n'],
    ['no final line feed', 'a', 'a\nb', 'a\nc', 'a\nb\nc'],
    ['a continuation and a new section', '# A\n', '# A\n\n## B\n', '# A\n\ntext\n', '# A\n\ntext\n\n## B\n'],
    ['one heading added twice', 'x\n', 'x\n\n## L\n\n- a\n', 'x\n\n## L\n\n- b\n', 'x\n\n## L\n\n- a\n- b\n'],
    ['other line ends on one side', 'a\nb\n', 'A\nb\n', 'a\r\nB\r\n', 'A\r\nB\r\n'],
  ])('%s', (_case, base, a, b, expected) => {
    expect(merge(base, a, b)).toMatchObject({ text: expected, isConflict: false });
  });

  test.each([
    ['a table', '| h |\n|---|\n| X |\n| z |\n\nAfter\n', 'table'],
    ['code', '```\nX\n\nz\n```\n\nAfter\n', 'code'],
    ['a list', '- X\n\n  more\n- z\n\nAfter\n', 'list'],
  ])('a clash in %s leaves it whole, and the other version follows it', (_case, base, type) => {
    const { text, isConflict } = merge(base, base.replace('X', 'one'), base.replace('X', 'two'));
    expect(isConflict).toBe(true);
    expect(text.startsWith(base.replace('X', 'one').replace('After\n', ''))).toBe(true);
    expect(parseMarkdown(text).children.map((node) => node.type)).toEqual([
      type,
      'html',
      'blockquote',
      'code',
      'html',
      'paragraph',
    ]);
    expect(readConflictRecords(text.split('\n'))[0].other.join()).toContain('two');
  });

  test('three changes of one line give the same bytes in any order', () => {
    const [base, x, y, z] = ['Monday', 'Friday', 'Sunday', 'Tuesday'].map((day) => `Meet on ${day}\n\nEnd\n`);
    const [first, ...others] = [
      [x, y, z],
      [y, z, x],
      [z, x, y],
    ].map(([a, b, c]) => merge(base, merge(base, a, b).text, c).text);
    expect(first.match(/Meet on \w+/g)).toEqual(['Meet on Friday', 'Meet on Sunday', 'Meet on Tuesday']);
    expect(others).toEqual([first, first]);
  });

  test('two devices that settle a conflict differently have a conflict again, and two that agree have none', () => {
    const [old, x, y] = ['Monday', 'Friday', 'Tuesday'].map((day) => `---\nday: ${day}\n---\nMeet on ${day}\n\nEnd\n`);
    const base = merge(old, x, y).text;
    expect(merge(base, x, y).text).toBe(base);
    expect(merge(base, x, `${x}More\n`)).toMatchObject({ text: `${x}More\n`, isConflict: false });
    expect(merge(base, y, base.replace('End', 'Edited')).text).toBe(y.replace('End', 'Edited'));
  });

  test('a path added twice keeps both texts, and a binary file both files', () => {
    expect(merge(null, '# T\n\nMine\n', '# T\n\nYours\n')).toMatchObject({
      isConflict: true,
      text: expect.stringMatching(/^# T\n\nMine\n.*\nYours\n/s),
    });
    const { text, copies } = merge('\0old', '\0one', '\0two', 'a/p.png');
    expect(text).toBe('\0one');
    expect([...copies]).toEqual([[expect.stringMatching(/^a\/p\.conflict-\w{8}\.png$/), Buffer.from('\0two')]]);
  });

  test('no line that is on both sides, or new on either, is lost, and no deleted line returns', () => {
    const step = fc.constantFrom('keep', 'keep', 'keep', 'delete', 'edit', 'insert', 'blank');
    const apply = (base, steps, side) =>
      base.flatMap(
        (line, n) =>
          ({
            keep: [line],
            delete: [],
            edit: [`${side}${n} ${line}`],
            insert: [`new ${side}${n}`, line],
            blank: ['', line],
          })[steps[n]],
      );
    const shapes = fc.array(fc.constantFrom('text', '', '- item', '## 10:00', '## 09:00', '## Tasks', '```', '---'), {
      minLength: 8,
      maxLength: 8,
    });
    const steps = fc.array(step, { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(shapes, steps, steps, fc.constantFrom('note.md', 'daily/d.md'), (kinds, x, y, path) => {
        const base = kinds.map((kind, n) => (/^[t-].[ei]/.test(kind) || kind === 'text' ? `${kind} ${n}` : kind));
        const [a, b] = [apply(base, x, 'a'), apply(base, y, 'b')];
        const lines = merge(...[base, a, b].map((side) => `Top\n${side.join('\n')}\n`), path).text.split('\n');
        const unique = (line) => /^(?:text|- item|new|[ab]\d)/.test(line);
        for (const line of [...a, ...b].filter(unique)) {
          if (!base.includes(line) || (a.includes(line) && b.includes(line))) expect(lines).toContain(line);
        }
        for (const line of base.filter((old) => unique(old) && !a.includes(old) && !b.includes(old)))
          expect(lines).not.toContain(line);
      }),
    );
  });
});

describe('daily notes', () => {
  const day = (...entries) => `${entries.map(([time, text]) => `## ${time}\n\n${text}`).join('\n\n')}\n`;
  const [early, noon, late] = [
    ['9:05', 'early'],
    ['12:00', 'noon'],
    ['18:30', 'late'],
  ];

  test.each([
    [day(early), day(early, late), day(early, noon), day(early, noon, late)],
    [null, day(early, late), day(noon), day(early, noon, late)],
    [null, `# Monday\n\n${day(late)}`, `# Monday\n\n${day(noon)}`, `# Monday\n\n${day(noon, late)}`],
    [null, day(['12:00', 'a']), day(['12:00', 'b']), day(['12:00', 'a'], ['12:00', 'b'])],
    [day(noon), day(['12:00', 'noon\nmore']), day(noon, early), day(early, ['12:00', 'noon\nmore'])],
    [day(early, noon), day(noon), day(early, noon, late), day(noon, late)],
    [
      day(early, ['Tasks', '- t\n- u']),
      day(early, noon, ['Tasks', '- t\n- u']),
      day(early, late, ['Tasks', '- u\n- v']),
      day(early, noon, late, ['Tasks', '- u\n- v']),
    ],
    [
      day(['Tasks', '- t']),
      day(noon, ['Tasks', '- t']),
      day(['Tasks', '- u'], late),
      day(noon, ['Tasks', '- u'], late),
    ],
    [null, day(['Tasks', '- t'], late), day(['Tasks', '- u'], noon), day(['Tasks', '- t\n- u'], noon, late)],
  ])('entries end in time order (%#)', (base, a, b, expected) => {
    expect(merge(base, a, b, 'daily/2025-03-03.md')).toMatchObject({ text: expected, isConflict: false });
  });
});

test.each([true, false])(
  "of two versions of a conversation the longer wins, with both devices' edits (common start: %s)",
  async (hasBase) => {
    const messages = ['One', 'Two', 'Three', 'Four'];
    const { vault, note } = await imported({ 'a.json': chat('c', messages.slice(0, 1)) });
    const versions = [read(vault.root, note.path)];
    for (const length of [2, 4]) {
      await vault.import([sources({ 'a.json': chat('c', messages.slice(0, length), { title: `Title ${length}` }) })]);
      versions.push(read(vault.root, note.path));
    }
    const short = `${versions[1].replace('title: Title 2', 'title: Mine\ntags: [a]').replace('> One\n', '$&\nRemark\n')}\nLaptop\n`;
    const long = `${versions[2].replace('title:', 'room: r\ntags: [b]\ntitle:')}\nDesktop\n`;
    const { content, isConflict } = merge(hasBase ? versions[0] : null, short, long, note.path);
    const merged = parseNote(note.path, content);
    expect(said(merged.transcript)).toEqual([
      'user: One',
      'note: Remark',
      'assistant: Two',
      'user: Three',
      'assistant: Four',
    ]);
    expect(isConflict).toBe(false);
    expect(merged.title).toBe('Mine');
    expect(merged.room).toBe('r');
    expect(merged.tags.sort()).toEqual(['a', 'b']);
    expect(merged.transcript.after).toBe('\nDesktop\n\nLaptop\n');
  },
);

describe('a conflict in the policy never loosens it', () => {
  const policy = (checks) => `# Ours\nchecks:\n${checks.replace(/^/gm, '  ')}\n`;

  test.each([
    ['rules:\n  schema: warning', 'rules:\n  schema: off', 'rules:\n  schema: error', { rules: { schema: 'error' } }],
    ['rules:\n  secrets: warning', 'rules:\n  secrets: off', 'rules: {}', { rules: { secrets: 'error' } }],
    ['max_file_mb: 10', 'max_file_mb: 100', 'max_file_mb: 5', { max_file_mb: 5 }],
    ['max_file_mb: 10\nlocked: []', 'max_file_mb: 100\nlocked: []', 'locked: [a]', { max_file_mb: 50, locked: ['a'] }],
  ])('%j, changed to %j and %j', (base, a, b, expected) => {
    const { content, text, isConflict, copies } = merge(policy(base), policy(a), policy(b), 'policy.yaml');
    expect(parsePolicy(content)).toMatchObject(expected);
    expect(isConflict).toBe(true);
    expect(copies.size).toBeGreaterThan(0);
    expect(text).toMatch(/^# Ours/);
  });

  test('a section that a merge leaves empty has its defaults', () => {
    const sides = ['rules:\n  secrets: off\n  locked: off', 'rules:\n  secrets: off', 'rules:\n  locked: off'];
    expect(parsePolicy(merge(...sides.map(policy), 'policy.yaml').content)).toEqual(parsePolicy(null));
  });

  test('an edit against the deletion of the file', () => {
    const edited = Buffer.from(policy('rules: {secrets: off, schema: error}\nallowed_secrets: [x]\nlocked: [a]'));
    const { content } = keepContested('policy.yaml', Buffer.from(''), edited, { kind: 'deleted' });
    expect(parsePolicy(content)).toMatchObject({
      rules: { secrets: 'error', schema: 'error' },
      allowed_secrets: [],
      locked: ['a'],
    });
  });
});

describe('files that are not notes', () => {
  const list = (...items) => JSON.stringify(items, null, 2);
  const card = (id, x = 0) => ({ id, type: 'text', x });
  const canvas = (nodes, edges = []) => {
    const block = (items) =>
      items.length > 0 ? `[\n${items.map((item) => `\t\t${JSON.stringify(item)}`).join(',\n')}\n\t]` : '[]';
    return `{\n\t"nodes":${block(nodes)},\n\t"edges":${block(edges)}\n}`;
  };

  test.each([
    [
      '.obsidian/community-plugins.json',
      list('a', 'b', 'd'),
      list('a', 'b', 'c', 'd'),
      list('a', 'b'),
      list('a', 'b', 'c'),
    ],
    ['.obsidian/app.json', null, '{"a":1}', '{"b":2}', '{"a":1,"b":2}'],
    [
      'b.canvas',
      canvas([card('a')]),
      canvas([card('a', 5), card('b')]),
      canvas([card('a'), card('c')]),
      canvas([card('a', 5), card('b'), card('c')]),
    ],
    ['app.js', 'a\n\nb\n\nc\n', 'A\n\nb\n\nc\n', 'a\n\nb\n\nC\n', 'A\n\nb\n\nC\n'],
    ['todo.txt', 'a\n', 'a\nb\n', 'a\nc\n', 'a\nb\nc\n'],
    ['.gitignore', 'old/\n', 'mine/\n', 'yours/\n', 'mine/\nyours/\n'],
    ['.obsidian/workspace.json', '{"open":0}', '{"open":1}', '{"open":2}', '{"open":1}'],
  ])('%s merges', (path, base, a, b, expected) => {
    const { text, isConflict } = merge(base, a, b, path);
    const members = (content) => content.split(/,?\n|[{},]/).sort();
    expect([members(text), isConflict]).toEqual([members(expected), false]);
  });

  test.each([
    ['app.js', 'a\nb\n', 'A\nb\n', 'a\nB\n'],
    ['args.json', list('x'), list('x', 'a'), list('x', 'b')],
    [
      'big.json',
      '{"n":12345678901234567890,"a":0}',
      '{"n":12345678901234567890,"a":1}',
      '{"n":12345678901234567890,"a":0,"b":1}',
    ],
    ['twice.yaml', 'a: 0\nb: 0\n', 'k: 1\na: 0\nb: 0\n', 'a: 0\nb: 0\nk: 2\n'],
    ['twice.toml', 'a = 0\nb = 0\n', 'k = 1\na = 0\nb = 0\n', 'a = 0\nb = 0\nk = 2\n'],
    [
      'arrow.canvas',
      canvas([card('a'), card('b'), card('c')]),
      canvas([card('b'), card('c')]),
      canvas([card('a'), card('b'), card('c')], [{ id: 'e', fromNode: 'a', toNode: 'b' }]),
    ],
  ])('the versions of %s stand side by side', (path, base, a, b) => {
    const { text, copies } = merge(base, a, b, path);
    expect([text, ...[...copies.values()].map(String)].sort()).toEqual([a, b].sort());
  });

  test('two versions of JSON never give one that does not parse', () => {
    const value = fc.dictionary(fc.constantFrom(...'abcde'), fc.oneof(fc.nat(1), fc.subarray([...'wxyz'])));
    fc.assert(
      fc.property(value, value, value, (base, x, y) => {
        const sides = [base, { ...base, ...x }, y].map((side) => JSON.stringify(side, null, 2));
        expect(() => JSON.parse(merge(...sides, '.obsidian/a.json').text)).not.toThrow();
      }),
      { numRuns: 60 },
    );
  });
});
