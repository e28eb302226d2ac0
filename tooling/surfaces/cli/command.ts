import { type Command, InvalidArgumentError } from 'commander';
import { parseDuration } from '../../core/text/duration.js';
import type { Session } from './session.js';

/** Declares a command. Its action imports what it needs, so that no command pays for another's start. */
export type Register = (program: Command, session: Session) => void;

export interface CommandHelp {
  usage: string;
  summary: string;
  examples: string[];
}

export function addCommand(parent: Command, { usage, summary, examples }: CommandHelp): Command {
  const lines = examples.map((example) => `  ${example}`);
  return parent
    .command(usage)
    .description(summary)
    .helpCommand(false)
    .addHelpText('after', ['', 'Examples:', ...lines].join('\n'));
}

/** A command that brings the index up to date before it reads. */
export function addReadingCommand(parent: Command, help: CommandHelp): Command {
  return addCommand(parent, help).option('--no-refresh', 'use the index as it is');
}

export function wholeNumber(lowest: number, highest = Number.MAX_SAFE_INTEGER): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= lowest && Number(value) <= highest) return Number(value);
    const range = highest === Number.MAX_SAFE_INTEGER ? `of ${lowest} or more` : `from ${lowest} to ${highest}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function seconds(value: string): number {
  if (Number(value) > 0) return Number(value);
  throw new InvalidArgumentError('Expected a number of seconds above 0.');
}

/** The words of a command as one text. A lone `-` reads standard input. */
export async function textOf(words: readonly string[]): Promise<string> {
  if (words.length !== 1 || words[0] !== '-') return words.join(' ');
  const [{ buffer }, { decodeText }] = await Promise.all([
    import('node:stream/consumers'),
    import('../../core/note/decode.js'),
  ]);
  return decodeText(await buffer(process.stdin)).text;
}

/** Gives milliseconds. */
export function duration(value: string): number {
  const ms = parseDuration(value);
  if (ms === null) throw new InvalidArgumentError('Expected a duration such as 30s or 5m.');
  return ms;
}

export const commaList = (value: string): string[] =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
