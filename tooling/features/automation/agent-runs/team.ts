// One run: the agent that was asked for, and those that it delegates to.

import { type BulkheadPolicy, bulkhead } from 'cockatiel';
import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { shareable } from '../../../core/text/private.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { Caller } from '../../governance/approvals/index.js';
import { buildContext } from '../../memory/context/index.js';
import { withoutThinking } from '../../models/index.js';
import { type Agent, composePrompt, loadAgent } from '../../skills/agents/index.js';
import { waitFor } from '../jobs/index.js';
import { type RunEvent, type RunStatus, runLoop } from './loop.js';
import { archiveRun, type RunRecord } from './record.js';
import { type AgentTool, agentTool, type Workplace } from './tool.js';
import { fileTools } from './tools/files.js';
import { mcpTools } from './tools/mcp.js';
import { delegateTool, questionTool, todoTool } from './tools/planning.js';
import { pluginTools, shellTool, skillScriptTools } from './tools/programs.js';

/** What the surface that starts a run brings to it. */
export interface Host {
  /** The vault's operations by name. They work on `notes`, which is a worktree's copy in an isolated run. */
  vaultTools(place: Workplace, notes: Vault): AgentTool[];
  asking?: Pick<Caller, 'prompt' | 'waitMs' | 'onWait'>;
  askUser?(question: string, signal: AbortSignal): Promise<string | null>;
  onEvent?(event: RunEvent): void;
  /** Text is told as it is written, the answer included. */
  streams?: boolean;
  signal?: AbortSignal;
}

export interface Outcome {
  status: RunStatus;
  answer: string;
  problem?: string;
  conversation: string | null;
}

const AT_ONCE = 4;
const MAX_DEPTH = 2;

export class Team {
  readonly warnings: string[] = [];
  /** One set for each depth, so that those who wait for a delegate cannot keep it from starting. */
  private readonly slots = Array.from({ length: MAX_DEPTH }, () => bulkhead(AT_ONCE, Number.POSITIVE_INFINITY));
  private delegated = 0;

  constructor(
    private readonly base: Pick<Workplace, 'vault' | 'folder' | 'project' | 'signal' | 'env'> & {
      notes: Vault;
    },
    private readonly host: Host,
    private readonly budget: { left: number },
  ) {}

  async work(record: RunRecord, depth = 0): Promise<Outcome> {
    const { vault, folder, project, signal } = this.base;
    const agent = loadAgent(vault.root, record.agent, project);
    const tell = (kind: RunEvent['kind'], text: string): void =>
      this.host.onEvent?.({ agent: agent.id, depth, kind, text });
    const warn = (text: string): void =>
      void (!this.warnings.includes(text) && this.warnings.push(text) && tell('warning', text));
    const caller = { name: `agent ${agent.id}`, session: record.id, signal, ...this.host.asking };
    const place: Workplace = { ...this.base, caller, progress: (text) => tell('progress', text) };
    const context = await buildContext(vault, { query: record.task.slice(0, 1000), project });
    const system = shareable(
      `${composePrompt(vault.root, agent)}\nYour working folder is ${folder}. Today is ${new Date().toDateString()}.\n\n${context.text}`,
    );
    const own = await this.toolsOf(agent, record, place, depth);
    const servers = await mcpTools(place, agent, warn);
    const tools = async (): Promise<AgentTool[]> => [
      ...own,
      ...servers.tools,
      ...(await pluginTools(place, agent, warn)),
    ];
    const streams = depth === 0 && this.host.streams === true;
    const ended = await runLoop({ record, place, system, tools, budget: this.budget, streams, tell }).finally(
      servers.close,
    );
    const conversation =
      record.archives && record.turns.length > 0
        ? await archiveRun(vault, record).catch((error: unknown) =>
            warn(`The run could not be archived: ${messageOf(error)}`),
          )
        : null;
    return {
      ...ended,
      answer: withoutThinking(record.turns.at(-1)?.text ?? ''),
      conversation: conversation ?? null,
    };
  }

  private async toolsOf(agent: Agent, record: RunRecord, place: Workplace, depth: number): Promise<AgentTool[]> {
    const has = (name: string): boolean => agent.tools.includes(name) || agent.tools.includes('*');
    const hasOwn = (name: string): boolean =>
      has('cairn:*') || has('mcp__cairn') || has(`cairn:${name}`) || (/job/.test(name) && has('cairn:jobs'));
    const scopes = agent.tools
      .flatMap((tool) => /^Bash\((.+)\)$/i.exec(tool)?.[1]?.split(',') ?? [])
      .map((scope) => scope.replace(/[: ]?\*\s*$/, '').trim());
    const { askUser } = this.host;
    const keepTodo = (list: string): void => {
      record.todo = list;
      place.progress(list);
    };
    return [
      ...this.host
        .vaultTools(place, this.base.notes)
        .filter(({ name }) => hasOwn(name) || (name === 'view_skill' && agent.skills.length > 0))
        .map((tool) => ({ ...tool, name: `cairn_${tool.name}` })),
      ...Object.entries(fileTools(place)).flatMap(([name, tool]) => (has(name) ? [tool] : [])),
      ...(has('Bash') || scopes.length > 0 ? [shellTool(place, has('Bash') ? [] : scopes)] : []),
      ...(agent.readOnly ? [] : skillScriptTools(place, agent)),
      ...(has('TodoWrite') ? [todoTool(keepTodo)] : []),
      ...(has('AskUserQuestion')
        ? [questionTool(askUser && ((question): Promise<string | null> => askUser(question, place.signal)))]
        : []),
      ...(has('Task') && depth < MAX_DEPTH
        ? [await delegateTool(place, (name, task) => this.delegate(record, name, task, depth))]
        : []),
      ...(hasOwn('wait_for_job') && depth === 0 ? [this.waitTool(record)] : []),
    ];
  }

  private async delegate(parent: RunRecord, agent: string, task: string, depth: number): Promise<string> {
    const { id, project, limits, model, archives } = parent;
    const start = (): Promise<Outcome> =>
      this.work(
        {
          id: `${id}-${parent.turns.length}.${++this.delegated}`,
          parent: id,
          agent,
          task,
          project,
          limits,
          model,
          archives,
          isPersons: false,
          started: new Date().toISOString(),
          turns: [],
          tokens: { input: 0, output: 0 },
        },
        depth + 1,
      );
    const { status, answer, problem = '' } = await (this.slots[depth] as BulkheadPolicy).execute(start);
    if (status !== 'completed')
      throw new CairnError('failed', `${agent} ended early (${status}). ${problem} ${answer}`);
    return answer;
  }

  private waitTool(record: RunRecord): AgentTool {
    const description = 'Waits until a job has next run, however long that takes, and gives its result.';
    return agentTool({ name: 'wait_for_job', description, input: z.object({ name: z.string() }) }, ({ name }) => {
      if (record.waitsFor) throw new CairnError('usage', 'Wait for one job at a time.');
      if (!waitFor(this.base.vault.root, name, `agent ${record.agent}`))
        return 'It is not going to run. Read its logs.';
      record.waitsFor = name;
      return 'Waiting.';
    });
  }
}
