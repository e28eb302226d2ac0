import { expect, test } from 'vitest';
import { chat, imported } from '../../support/chats.js';
import { read, write } from '../../support/files.js';

async function profile(...messages) {
  const { vault } = await imported({ 'a.json': chat('a', messages, { title: null }) });
  return { vault, ...(await vault.sessions()).sessions[0] };
}

test.each([
  ['All set. Here is what changed:\n\n1. Logs rotate daily.\n2. Old ones go.', 'Logs rotate daily; Old ones go'],
  ['I moved the parser into these files:\n- lex.ts\n- tree.ts', 'I moved the parser into these files: lex.ts; tree.ts'],
  ['Try again:\n\n```sh\nmake clean\n```', 'Try again: make clean'],
  ["You're absolutely right!\n\n## Summary\n\nThe cache is now keyed by host.", 'The cache is now keyed by host.'],
])('a summary says the outcome %#', async (answer, outcome) => {
  expect((await profile('Mend the logs', answer)).summary).toBe(`Mend the logs → ${outcome}`);
});

test('thanks and announcements are not the outcome', async () => {
  const done = ['Mend the logs', 'The logs now rotate every night.'];
  for (const rest of [
    ['thanks!', 'You are most welcome, any time at all!'],
    ['go on', 'Let me look at the rest:'],
  ])
    expect((await profile(...done, ...rest)).summary).toBe('Mend the logs → The logs now rotate every night.');
});

test('a session is not titled by a command or a "go on", and its file keeps its name', async () => {
  expect(await profile('go on', 'On what?', 'Rotate the logs', 'Done.')).toMatchObject({ title: 'Rotate the logs' });
  const title = 'I wrote AGENTS.md with the build commands';
  const { vault, path, ...session } = await profile('/init', `${title}.`);
  expect([session.title, path]).toEqual([title, expect.stringContaining('2025-03-03 init ')]);

  const older = read(vault.root, path).replace(`title: ${title}`, 'title: /init').replace(`"${title}"`, '"/init"');
  write(vault.root, { [path]: older });
  expect((await vault.sessions()).sessions[0].title).toBe(title);
});

test("a short request stays in the summary, and a command's argument in the title", async () => {
  const request = 'Add tags. Keep the old search working as it is.';
  expect((await profile(request, 'Done.')).summary).toBe(`${request} → Done.`);
  expect((await profile('/review 7', 'Let me look:')).title).toBe('The command /review 7');
});
