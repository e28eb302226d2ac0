import picocolors from 'picocolors';
import { formatProblem, type Problem } from '../../core/problem.js';
import { plural } from '../../core/text/lines.js';
import { alignCells } from '../../core/text/width.js';

const wantsColour = !process.env.NO_COLOR && process.env.TERM !== 'dumb';
export const paint = picocolors.createColors(wantsColour && (process.stdout.isTTY || Boolean(process.env.FORCE_COLOR)));

const PROGRESS_DELAY_MS = 300;
const PROGRESS_INTERVAL_MS = 80;
const BAR_WIDTH = 24;
const SHOWN_WARNINGS = 20;

/** Notes and file names may hold escape sequences, which a terminal would obey. */
export function inert(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

let progressShown = false;
let nextProgressAt = PROGRESS_DELAY_MS;

/** Draws a bar on a terminal once work has gone on long enough to notice. Silent in a pipe. */
export function showProgress(task: string, done: number, total: number): void {
  if (!process.stderr.isTTY) return;
  if (done >= total) {
    clearProgress();
  } else if (performance.now() >= nextProgressAt) {
    nextProgressAt = performance.now() + PROGRESS_INTERVAL_MS;
    const bar = '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
    process.stderr.write(`\r${task} ${bar} ${Math.floor((100 * done) / total)}%\x1b[K`);
    progressShown = true;
  }
}

export function clearProgress(): void {
  if (progressShown) process.stderr.write('\r\x1b[K');
  progressShown = false;
}

export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`${inert(message)}\n`);
}

export function problemLine(problem: Problem): string {
  const line = inert(formatProblem(problem));
  return problem.severity === 'error' ? paint.red(line) : line;
}

/** Every error, and only the first warnings, so that these cannot bury what matters. */
export function briefProblemLines(problems: readonly Problem[]): string[] {
  const warnings = problems.filter((problem) => problem.severity !== 'error');
  const hidden = warnings.length - SHOWN_WARNINGS;
  return [
    ...warnings.slice(0, SHOWN_WARNINGS).map(problemLine),
    ...(hidden > 0 ? [paint.dim(`… and ${plural(hidden, 'more warning')}; \`cairn check\` lists them all`)] : []),
    ...problems.filter((problem) => problem.severity === 'error').map(problemLine),
  ];
}

/** Rows of cells, with each column but the last padded to one width. */
export function columns(rows: readonly string[][]): string[] {
  const cells = rows.map((row) => row.map(inert));
  return alignCells(cells, { most: 60 }).map((row) => row.join('  ').trimEnd());
}

export function markdownLines(lines: readonly string[]): string[] {
  return lines.map(inert).map((line) => (line.startsWith('#') ? paint.bold(line) : line));
}

/** Asks on the terminal. The question goes to standard error, since the output may be piped. */
export async function confirm(message: string): Promise<boolean> {
  const prompts = await import('@clack/prompts');
  return (await prompts.confirm({ message, initialValue: false, output: process.stderr })) === true;
}

export function diffLines(diff: string): string[] {
  return inert(diff)
    .split('\n')
    .map((line) => (line.startsWith('+') ? paint.green(line) : line.startsWith('-') ? paint.red(line) : line));
}
