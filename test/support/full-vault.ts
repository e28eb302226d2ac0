import { chat, imported } from './chats.js';

export const PUBLIC = '---\npublish: true\n';

/** A vault with something for every kind of page. */
export async function fullVault(more = {}) {
  const edit = {
    role: 'tool',
    tool: { name: 'Edit', input: 'file_path: a.ts\nold_string: one\nnew_string: two', files: ['a.ts'] },
    text: 'Done',
  };
  const { vault, note } = await imported(
    {
      'a.json': chat('c', [
        'Fix the boiler',
        { role: 'assistant', text: 'Use `x` and \\(a^2\\)', reasoning: 'Hm' },
        edit,
      ]),
    },
    {
      'Guide.md': `${PUBLIC}tags: [home/heat]\nroom: house\nby: "[[Ada]]"\n---\n# Guide\n\n## One\n\nAsk [[Ada]] about the ==boiler== and [[nothing]].[^1]\n\n## Two\n\n> [!warning]+ Hot\n> See [[Ada]]\n\n- [ ] Bleed\n\n\`\`\`js\nconst a = "b"; // c\n\`\`\`\n\n| a |\n|---|\n| $x$ |\n\n![[Ada]] ![[p.svg]]\n\n[^1]: Foot\n`,
      'contacts/Ada.md': `${PUBLIC}---\nA plumber.`,
      'Flow.md': '```mermaid\ngraph TD\nA-->B\n```',
      'p.svg': '<svg viewBox="0 0 1 1"></svg>',
      'rooms/house/ROOM.md': 'Shoes off.',
      'daily/2026-01-05.md': '## 09:00\n\nSaw [[Guide]].',
      'facts/f.md': 'The boiler is old.',
      'loci/l.md': '---\nroom: house\n---\nHeat rises.',
      'agents/curator.md': '---\nname: curator\ndescription: Tidies\n---\n',
      'agents/mine.md': '---\nname: mine\ndescription: Helps\n---\n',
      ...more,
    },
  );
  return { vault, chatPath: note.path, chatUrl: `notes/${note.path.replace(/\.md$/, '')}/` };
}
