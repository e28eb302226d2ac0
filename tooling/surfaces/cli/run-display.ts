// How a run looks at the terminal, and how it reaches the person there.
import { clip } from '../../core/text/lines.js';
import type { Host, RunEvent } from '../../features/automation/agent-runs/index.js';
import { vaultTools } from '../mcp/agent-tools.js';
import { askingHere, inTurn } from './approval-prompt.js';
import { inert, paint } from './terminal.js';
import { stopSignal } from './until-stopped.js';

function display(): (event: RunEvent) => void {
  let isMidLine = false;
  return ({ agent, depth, kind, text }) => {
    if (kind === 'text' && depth === 0) {
      process.stderr.write(inert(text));
      isMidLine = !text.endsWith('\n');
      return;
    }
    const lines = {
      text: [clip(text, 160)],
      call: [`${paint.cyan('●')} ${inert(clip(text, 160))}`],
      error: [paint.red(`  ${clip(text, 300)}`)],
      warning: [paint.yellow(inert(text))],
      progress: inert(text)
        .trimEnd()
        .split('\n')
        .map((line) => paint.dim(`  ${line}`)),
    }[kind];
    const margin = depth > 0 ? paint.dim(`${'  '.repeat(depth)}${agent} │ `) : '';
    process.stderr.write(`${isMidLine ? '\n' : ''}${lines.map((line) => `${margin}${line}\n`).join('')}`);
    isMidLine = false;
  };
}

function askUser(question: string, signal: AbortSignal): Promise<string | null> {
  return inTurn(async () => {
    const { text, isCancel } = await import('@clack/prompts');
    const answer = await text({ message: inert(question), signal, output: process.stderr });
    return isCancel(answer) ? null : answer;
  });
}

export function terminalHost({ streams = false, waitMs = 0 } = {}): Host {
  return {
    vaultTools,
    asking: askingHere(waitMs),
    askUser: process.stdin.isTTY ? askUser : undefined,
    onEvent: display(),
    signal: stopSignal(),
    streams,
  };
}
