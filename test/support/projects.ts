// Repositories, conversations held in them, and what a hook tells an agent there.
import fs from 'node:fs';
import { sources } from './chats.js';
import { folderWith } from './files.js';
import { cairn, git } from './processes.js';

export function repository(name, remote) {
  const folder = `${folderWith()}/${name}`;
  fs.mkdirSync(folder);
  git(folder, 'init');
  git(folder, 'commit', '--allow-empty', '-m', folder);
  if (remote) git(folder, 'remote', 'add', 'origin', remote);
  return folder;
}

let count = 0;

/** Imports and distils a conversation of so many days ago. A text is a prompt, which is answered. */
export async function talk(vault, project, daysAgo, ...prompts) {
  const time = new Date(Date.now() - daysAgo * 864e5 + count * 1000).toISOString();
  const messages = prompts.flatMap((text) =>
    typeof text === 'string'
      ? [
          { role: 'user', text, time },
          { role: 'assistant', text: 'Noted.', time },
        ]
      : { time, ...text },
  );
  await vault.import([sources({ 'a.json': { provider: 'demo', id: `talk-${count++}`, project, messages } })]);
  return vault.distill();
}

function hook({ root }, event) {
  const input = JSON.stringify({ session_id: `session-${count++}`, ...event });
  const { stdout } = cairn(root, ['--vault', root, 'hook', 'claude-code'], { input });
  return stdout === '' ? '' : JSON.parse(stdout).hookSpecificOutput.additionalContext;
}

export const atStart = (vault, cwd, more) =>
  hook(vault, { cwd, hook_event_name: 'SessionStart', source: 'startup', ...more });
export const atPrompt = (vault, cwd, prompt, more) =>
  hook(vault, { cwd, hook_event_name: 'UserPromptSubmit', prompt, ...more });
export const contextIn = async (vault, project, query) => (await vault.context(query, { project })).text;
