import type { Command } from 'commander';
import { localTime } from '../../../core/text/dates.js';
import { clip, plural } from '../../../core/text/lines.js';
import { diskPath } from '../../../core/vault/paths.js';
import type * as feature from '../../../features/automation/jobs/index.js';
import { askingHere } from '../approval-prompt.js';
import { addCommand, type Register, repeated, wholeNumber } from '../command.js';
import type { Session } from '../session.js';
import { columns, inert, paint, warn } from '../terminal.js';
import { stopSignal } from '../until-stopped.js';

const examples = [
  'cairn job add tidy --when @daily --do "cairn: curate --apply"',
  'cairn job add tea --when "in 4m" --do "notify: the tea is ready"',
  'cairn job add migrate --until tcp://localhost:5432 --do "shell: make migrate" --folder . --i-know',
  'cairn job preview "cron: 30 2 * * *" --tz Europe/Berlin',
];

const table = (jobs: readonly feature.ListedJob[]): string[] =>
  jobs.length > 0
    ? columns(
        jobs.map((job) => [
          job.name,
          job.status,
          job.next ? localTime(job.next) : '',
          job.when,
          clip(job.note ?? job.do, 100),
        ]),
      )
    : ['There are no jobs.'];

const logLines = (attempts: readonly feature.Attempt[]): string[] =>
  attempts.flatMap(({ started, attempt, outcome, output }) => [
    `${paint.dim(localTime(started))}  ${(outcome === 'succeeded' ? paint.green : paint.red)(outcome)}${attempt > 1 ? ` at attempt ${attempt}` : ''}`,
    ...(output ? [inert(output).replace(/^/gm, '  ')] : []),
  ]);

/** Each job stands under those that it follows. One that was drawn already is only named. */
function treeLines(jobs: readonly feature.ListedJob[]): string[] {
  const follows = (job: feature.ListedJob, other: feature.ListedJob): boolean =>
    job.after.includes(other.name) || other.triggers.includes(job.name);
  const drawn = new Set<string>();
  const draw = (job: feature.ListedJob, margin: string): string[] => {
    const under = drawn.has(job.name) ? [] : jobs.filter((other) => follows(other, job));
    drawn.add(job.name);
    return [
      inert(`${margin}${job.name} (${job.status})`),
      ...under.flatMap((other) => draw(other, `${' '.repeat(margin.length)}└ `)),
    ];
  };
  return jobs.filter((job) => !jobs.some((other) => follows(job, other))).flatMap((job) => draw(job, ''));
}

async function adviseServing(session: Session): Promise<void> {
  const { findServer } = await import('../../../core/vault/serving.js');
  if (!session.options.json && !(await findServer((await session.vault()).root)))
    warn('Jobs run while `cairn serve` does. `cairn daemon start` runs that in the background.');
}

function addAdding(group: Command, session: Session): void {
  addCommand(group, { usage: 'add <name>', summary: 'add a job', examples })
    .option('--when <schedule>', 'in 5m, at 09:00, every 2h, cron: …, @daily, when-ready (the default) or manual')
    .requiredOption(
      '--do <action>',
      'cairn: …, shell: …, agent: NAME TASK, plugin: …, prompt: …, notify: …, POST URL | BODY, or noop',
    )
    .option('--until <condition>', 'wait for this first; see `cairn wait --help`')
    .option('--tz <zone>', "default: this device's")
    .option('--folder <dir>', 'where it works (default: the vault)', (dir) => diskPath(dir))
    .option('--device <name>', 'the device that runs it (default: this one)')
    .option('--after <job>', 'only once that job has succeeded', repeated)
    .option('--triggers <job>', 'start that job, usually a manual one, when this one succeeds', repeated)
    .option('--timeout <duration>', 'for the action (default: 5m)')
    .option('--wait-timeout <duration>', 'for the condition (default: 30m)')
    .option('--poll <duration>', 'between two checks of the condition (default: 5s)')
    .option('--on-timeout <what>', 'fail (the default), fire or fallback')
    .option('--fallback <action>', 'do this instead when the wait times out')
    .option('--retries <n>', 'default: 3', wholeNumber(0, 100))
    .option('--missed <what>', 'once (the default), all or skip')
    .option('--report', 'send its output as a notification')
    .option('--i-know', 'answer the policy\'s "ask" for this job')
    .action(async (name: string, options: { do: string }) => {
      session.answer(await session.run('addJob', { name, ...options }, askingHere()), (added) => [
        ...table([added]),
        ...added.warnings.map(inert).map(paint.yellow),
      ]);
      await adviseServing(session);
    });
  addCommand(group, {
    usage: 'preset <names...>',
    summary: 'add import (hourly, with distil), curate (daily) or digest (weekly)',
    examples: ['cairn job preset import curate digest'],
  }).action(async (names: 'import'[]) => {
    session.answer(await session.run('addPresets', { names }), ({ jobs }) => table(jobs));
    await adviseServing(session);
  });
}

export const job: Register = (program, session) => {
  const group = addCommand(program, {
    usage: 'job',
    summary: 'have things done later, again, or once something holds',
    examples,
  });
  const command = (usage: string, summary: string): Command => addCommand(group, { usage, summary, examples });
  addAdding(group, session);
  command('list', 'list the jobs')
    .option('--status <status>', 'only these')
    .action(async (options: object) => {
      session.answer(await session.run('jobs', options), ({ jobs }) => table(jobs));
    });
  command('tree', 'show which job follows which').action(async () => {
    session.answer(await session.run('jobs', {}), ({ jobs }) => treeLines(jobs));
  });
  command('show <name>', 'show a job and its last attempt').action(async (name: string) => {
    session.answer(await session.run('job', { name }), (shown) => [
      ...table([shown]),
      '',
      inert(shown.definition),
      ...logLines(shown.attempts.slice(-1)),
    ]);
  });
  command('logs <name>', "print a job's last attempts").action(async (name: string) => {
    const { attempts } = await session.run('job', { name });
    session.answer({ name, attempts }, () =>
      attempts.length > 0 ? logLines(attempts) : ['It has not run on this device.'],
    );
  });
  command('run <name>', 'run a job now, and wait for it').action(async (name: string) => {
    const result = await session.run('runJob', { name }, { signal: stopSignal(), onNote: warn });
    if (result.attempts.at(-1)?.outcome !== 'succeeded') process.exitCode = 1;
    session.answer(result, ({ attempts }) => logLines(attempts));
  });
  for (const [action, summary] of [
    ['pause', 'hold a job back'],
    ['resume', 'undo `pause`'],
    ['cancel', 'end a job for good, and stop it if it runs'],
  ] as const)
    command(`${action} <name>`, summary).action(async (name: string) => {
      session.answer(await session.run('changeJob', { name, action }), (changed) => table([changed]));
    });
  command('prune', 'archive the jobs that are over')
    .option('--dry-run', 'only name them')
    .action(async (options: object) => {
      session.answer(await session.run('pruneJobs', options), ({ pruned, dryRun }) => [
        ...pruned.map(inert),
        `${dryRun ? 'Would archive' : 'Archived'} ${plural(pruned.length, 'job')}.`,
      ]);
    });
  command('preview <schedule>', 'print the next times of a schedule')
    .option('--from <time>', 'default: now')
    .option('--tz <zone>', "default: this device's")
    .option('--count <n>', 'default: 5', wholeNumber(1, 1000))
    .action(async (when: string, options: { tz?: string }) => {
      const local = (time: string): string =>
        new Date(time).toLocaleString('en-GB', { timeZone: options.tz, dateStyle: 'full', timeStyle: 'long' });
      session.answer(await session.runAlone('previewSchedule', { when, ...options }), ({ times }) =>
        times.map((time) => `${time}  ${paint.dim(local(time))}`),
      );
    });
};

export const wait: Register = (program, session) => {
  const conditions = [
    'http://localhost:8080/health==200',
    "'http://localhost:8080/~=/ready/'",
    "'shell: test -f done' --i-know",
    'docker:db:healthy',
    'k8s:pod/prod/api:ready',
    "'search: tag:urgent after:today'",
    "'and(tcp://localhost:5432, not file:lock)' --timeout 2m",
  ];
  addCommand(program, {
    usage: 'wait <condition...>',
    summary: 'wait until something holds',
    examples: conditions.map((condition) => `cairn wait ${condition}`),
  })
    .option('--timeout <duration>', 'default: 30m')
    .option('--poll <duration>', 'between two checks (default: 1s)')
    .option('--i-know', 'answer the policy\'s "ask"')
    .action(async (words: string[], options: object) => {
      session.answer(
        await session.run('wait', { until: words.join(' '), ...options }, { ...askingHere(), signal: stopSignal() }),
        () => ['It holds.'],
      );
    });
};
