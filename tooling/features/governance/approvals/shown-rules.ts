// A request from another device is a note, which anyone could have edited. Its rules must say no more than it shows.
import { relative } from 'node:path';
import { shellWord } from '../../../core/text/shell-word.js';
import { type Rule, readScript } from '../permissions/index.js';
import type { Request } from './request.js';

export function rulesAreAsShown({ kind, payload, rules }: Request): boolean {
  return rules.every(kind === 'shell' ? shellTest(payload) : toolTest(payload));
}

function shellTest({ summary, folder }: Request['payload']): (rule: Rule) => boolean {
  const { calls, files } = readScript(summary, folder);
  const lines = [summary.trim(), ...calls.map(({ words }) => words.map(({ text }) => shellWord(text)).join(' '))];
  return ({ shell, exact, tool, path, access }) =>
    shell === undefined
      ? tool === undefined && files.some((file) => file.path === path && file.access === access)
      : exact === true && lines.includes(shell);
}

function toolTest({ tool: shown, summary, folder }: Request['payload']): (rule: Rule) => boolean {
  const hasPaths = summary.startsWith(`${shown} `);
  const isShown = (path: string): boolean =>
    [path, relative(folder, path) || '.'].some((name) => `${summary} `.includes(` ${name} `));
  return ({ tool, path }) =>
    tool === shown && !tool.includes('*') && (path === undefined ? !hasPaths : !path.includes('*') && isShown(path));
}
