import type { Command } from 'commander';
import { grouped, plural } from '../../../core/text/lines.js';
import type * as feature from '../../../features/automation/agent-runs/index.js';
import { addCommand, addReadingCommand, duration, type Register, textOf, wholeNumber } from '../command.js';
import type { Session } from '../session.js';
import { inert, markdownLines, paint, warn } from '../terminal.js';

const ENDINGS: Record<feature.RunReport['status'], string> = {
  completed: 'Done',
  parked: 'Parked until its job has run',
  'max-turns': 'Stopped at its limit of turns',
  'max-tokens': 'Stopped at its limit of tokens',
  timeout: 'Stopped at its time limit',
  stopped: 'Stopped',
  failed: 'Failed',
};

async function follow(
  session: Session,
  waitMs: number | undefined,
  run: (host: feature.Host) => Promise<feature.RunReport>,
): Promise<void> {
  const streams = Boolean(process.stdout.isTTY && process.stderr.isTTY && !session.options.json);
  const report = await run((await import('../run-display.js')).terminalHost({ streams, waitMs }));
  const { id, status, answer, problem, turns, tokens, conversation, merge } = report;
  const isGood = /completed|parked/.test(status) && merge?.status !== 'kept';
  if (!isGood) process.exitCode = 1;
  const error = isGood
    ? undefined
    : { code: status === 'timeout' ? status : 'failed', message: problem ?? merge?.reason ?? ENDINGS[status] };
  session.answer({ ...report, error }, () => (streams ? [''] : status === 'completed' ? [inert(answer)] : []));
  if (session.options.json) return;
  warn(`${ENDINGS[status]}: ${plural(turns, 'turn')}, ${grouped(tokens)} tokens. ${problem ?? conversation ?? ''}`);
  if (status === 'parked') warn(`\`cairn serve\` takes it up again, or \`cairn agent resume ${id}\`.`);
  if (merge?.ignored) warn(`The files that it made and that git ignores are in ${merge.ignored}`);
  if (merge)
    warn(
      {
        merged: 'Its changes are merged.',
        unchanged: 'There was nothing to merge.',
        kept: `Its work is on the branch ${merge.branch}, since ${merge.reason}`,
      }[merge.status],
    );
}

export function addRunning(group: Command, session: Session): void {
  const examples = [
    'cairn agent run curator "join the facts about the garden"',
    'cairn agent new coder --tools Read,Grep,Edit,Bash',
    'cairn agent run coder "fix the failing test" --isolated',
  ];
  addCommand(group, {
    usage: 'run <name> <task...>',
    summary: 'have an agent do a task, with the chat model',
    examples,
  })
    .option('--folder <dir>', 'where it works (default: here)')
    .option('--isolated', 'work in a git worktree, and merge back at the end')
    .option('--model <name>', 'another model of the same provider')
    .option('--max-turns <n>', 'default: 30', wholeNumber(1, 1000))
    .option('--max-tokens <n>', 'default: 1,000,000', wholeNumber(1))
    .option('--timeout <duration>', 'default: 30m')
    .option('--compact-at <tokens>', 'sum up earlier turns at this size (default: 60,000)', wholeNumber(1))
    .option('--wait <duration>', 'with no terminal, wait this long for an approval', duration)
    .option('--no-archive', 'keep no conversation note')
    .action((name: string, words: string[], { wait, ...options }: { wait?: number }) =>
      follow(session, wait, async (host) =>
        session.run('runAgent', { name, task: await textOf(words), ...options }, host),
      ),
    );
  addCommand(group, {
    usage: 'resume <id>',
    summary: 'take up a run that waits for a job',
    examples: ['cairn agent resume 20300131-9f86d081'],
  }).action((id: string) =>
    follow(session, Number.POSITIVE_INFINITY, async (host) => session.run('resumeAgent', { id }, host)),
  );
}

export const ask: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'ask <question...>',
    summary: 'answer from your notes, with sources',
    examples: ['cairn ask why did we choose restic'],
  })
    .option('--limit <n>', 'passages at most (default: 5)', wholeNumber(1, 50))
    .option('--no-model', 'only print the best passages')
    .action(async (words: string[], options: object) => {
      const found = await session.run(
        'ask',
        { question: await textOf(words), ...options },
        (await import('../run-display.js')).terminalHost(),
      );
      session.answer(found, ({ answer, sources, passages, warnings }) => {
        for (const warning of warnings) warn(warning);
        if (answer !== null)
          return [...markdownLines(answer.split('\n')), '', ...sources.map((path) => paint.dim(inert(path)))];
        if (passages.length === 0) warn('No note matches.');
        return passages.flatMap(({ title, path, line, text }) => [
          `${paint.bold(inert(title))}  ${paint.dim(`${inert(path)}:${line}`)}`,
          inert(text.trim()).replace(/^(?=.)/gm, '  '),
          '',
        ]);
      });
    });
};
