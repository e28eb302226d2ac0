import { clip, plural } from '../../../core/text/lines.js';
import type { Candidate, Settled } from '../../../features/memory/review/index.js';
import { addCommand, addReadingCommand, type Register, wholeNumber } from '../command.js';
import type { Session } from '../session.js';
import { inert, paint, warn } from '../terminal.js';

type Action = 'keep' | 'drop' | 'both';

function describe({ id, text, source, date, project, conflictsWith }: Candidate): string[] {
  const where = [id, date, project, source.replace(/^\[\[|\]\]$/g, '')].filter(Boolean).join(' · ');
  const rival = conflictsWith && `  may contradict "${clip(conflictsWith.text, 200)}" of ${conflictsWith.date}`;
  return [paint.bold(inert(text)), ...(rival ? [paint.yellow(inert(rival))] : []), paint.dim(inert(`  ${where}`))];
}

function describeSettled({ path, archived }: Settled): string[] {
  return [path ? `Kept: ${path}` : 'Dropped.', ...archived.map((old) => `Archived: ${old}`)].map(inert);
}

/** One key, with no Enter. Ctrl-C and the end of the input count as `q`. */
async function readKey(allowed: string): Promise<string> {
  const { stdin } = process;
  stdin.setRawMode(true).resume();
  try {
    return await new Promise((resolve) => {
      const done = (key: string): void => {
        stdin.off('data', onData).off('end', onEnd);
        resolve(key);
      };
      const onEnd = (): void => done('q');
      const onData = (bytes: Buffer): void => {
        const key = bytes.toString().toLowerCase();
        if (['\x03', '\x04', '\x1b'].includes(key)) done('q');
        else if (key.length === 1 && allowed.includes(key)) done(key);
      };
      stdin.on('data', onData).on('end', onEnd);
    });
  } finally {
    stdin.setRawMode(false).pause();
  }
}

async function reworded(text: string): Promise<string | undefined> {
  const prompts = await import('@clack/prompts');
  const answer = await prompts.text({ message: 'In which words?', initialValue: inert(text), output: process.stderr });
  return prompts.isCancel(answer) ? undefined : answer.trim() || undefined;
}

async function askAboutEach(session: Session, candidates: readonly Candidate[]): Promise<void> {
  const actions: Record<string, Action> = { k: 'keep', e: 'keep', a: 'keep', d: 'drop', b: 'both' };
  for (const [at, candidate] of candidates.entries()) {
    const keys = candidate.conflictsWith
      ? 'k keep only this, d keep only the earlier, b both hold, e edit, s skip, q quit'
      : 'k keep, a keep for all projects, e edit, d drop, s skip, q quit';
    process.stderr.write(`\n${describe(candidate).join('\n')}\n  ${at + 1} of ${candidates.length}: ${keys}\n`);
    const key = await readKey(candidate.conflictsWith ? 'kdbesq' : 'kaedsq');
    if (key === 'q') return;
    const action = actions[key];
    const text = key === 'e' ? await reworded(candidate.text) : undefined;
    if (!action || (key === 'e' && !text)) continue;
    // An earlier answer may have settled this pair too, and a refused one should not end the review.
    await session.run('settleCandidate', { id: candidate.id, action, text, everywhere: key === 'a' }).then(
      (settled) => warn(describeSettled(settled).join('\n').replace(/^/gm, '  ')),
      (error: unknown) => session.report(error),
    );
  }
}

export const review: Register = (program, session) => {
  const group = addReadingCommand(program, {
    usage: 'review',
    summary: 'keep, edit or drop what you said that may be lasting',
    examples: ['cairn review', 'cairn review --project . --limit 5', 'cairn review keep 3fa85f64'],
  })
    .option('--limit <n>', 'the likeliest so many (default: 20)', wholeNumber(1))
    .option('--project <name or dir>', 'only of this project')
    .action(async (options: object) => {
      const found = await session.run('review', options);
      const { candidates, total } = found;
      const asks = process.stdin.isTTY && process.stdout.isTTY && !session.options.json && total > 0;
      if (asks) await askAboutEach(session, candidates);
      const left = asks ? (await session.run('review', options)).total : total;
      const outcome =
        left === 0 ? 'Nothing waits for review.' : `${plural(left, 'statement waits', 'statements wait')}.`;
      const advice = asks || left === 0 ? '' : ' Settle one with `cairn review keep ID` or `cairn review drop ID`.';
      session.answer(found, () => [
        ...(asks ? [''] : candidates.flatMap((one) => [...describe(one), ''])),
        outcome + advice,
      ]);
    });
  for (const [action, summary] of [
    ['keep', 'make it your rule; of a pair, keep only the later'],
    ['drop', 'never offer it again; of a pair, keep only the earlier'],
    ['both', 'say that both of a pair hold'],
  ] as const) {
    const command = addCommand(group, {
      usage: `${action} <id>`,
      summary,
      examples: [`cairn review ${action} 3fa85f64`],
    });
    if (action === 'keep')
      command.option('--text <words>', 'in these words').option('--everywhere', 'for every project');
    command.action(async (id: string, options: object) =>
      session.answer(await session.run('settleCandidate', { id, action, ...options }), describeSettled),
    );
  }
};
