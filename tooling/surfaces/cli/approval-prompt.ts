import { localTime } from '../../core/text/dates.js';
import type { ApprovalRequest, Caller, Choice } from '../../features/governance/approvals/index.js';
import { inert, paint, warn } from './terminal.js';

export function requestLines({
  id,
  requester,
  device,
  reason,
  deadline,
  payload,
  local,
}: ApprovalRequest & { local?: string }): string[] {
  return [
    `${paint.bold(id)}  ${inert(`${requester} on ${device}, in ${payload.folder}`)}`,
    ...inert([payload.summary, local ?? payload.details].filter(Boolean).join('\n'))
      .split('\n')
      .map((line) => `  │ ${line}`),
    paint.dim(inert(`  Because ${reason}. It lapses at ${localTime(deadline)}.`)),
  ];
}

let lastPrompt: Promise<unknown> = Promise.resolve();

/** Agents work side by side, and the terminal takes one question at a time. */
export function inTurn<T>(ask: () => Promise<T>): Promise<T> {
  const answer = lastPrompt.then(ask);
  lastPrompt = answer.catch(() => {});
  return answer;
}

export function promptFor(request: ApprovalRequest, signal?: AbortSignal): Promise<Choice | null> {
  return inTurn(async () => {
    const { select, isCancel } = await import('@clack/prompts');
    if (signal?.aborted) return null;
    process.stderr.write(`${requestLines(request).join('\n')}\n`);
    const hint = inert(
      request.rules.map((rule) => [rule.tool, rule.shell, rule.path].filter(Boolean).join(' ')).join('; '),
    );
    const options: { value: Choice; label: string; hint?: string }[] = [
      { value: 'no', label: 'No' },
      { value: 'once', label: 'Once' },
      { value: 'session', label: 'For this session', hint: 'an hour at most' },
      ...(hint
        ? ([
            { value: 'always', label: 'Always', hint },
            { value: 'never', label: 'Never', hint },
          ] as const)
        : []),
    ];
    const choice = await select({ message: 'Allow it?', options, signal, output: process.stderr });
    return isCancel(choice) ? null : choice;
  });
}

/** How a command asks the person: at the terminal, or else by a request, for which it waits so long. */
export function askingHere(waitMs = 0): Pick<Caller, 'prompt' | 'waitMs' | 'onWait'> {
  if (process.stdin.isTTY) return { prompt: promptFor };
  return {
    waitMs,
    onWait: ({ id, payload }) => warn(`Waiting for \`cairn approvals approve ${id}\`: ${payload.summary}`),
  };
}
