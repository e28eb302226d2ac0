import * as z from 'zod';
import { listAgents } from '../../../skills/agents/index.js';
import { type AgentTool, agentTool, type Workplace } from '../tool.js';

const MARKS = { pending: '[ ]', doing: '[>]', done: '[x]' };

export function todoTool(keep: (list: string) => void): AgentTool {
  const input = z.object({
    items: z
      .array(z.object({ text: z.string().max(300), status: z.enum(['pending', 'doing', 'done']).default('pending') }))
      .max(50),
  });
  return agentTool(
    {
      name: 'todo',
      description: 'Replaces your to-do list, which the person sees. Use it for work of several steps.',
      input,
    },
    ({ items }) => {
      const list = items.map(({ text, status }) => `${MARKS[status]} ${text}`).join('\n');
      keep(list);
      return list || 'The list is empty.';
    },
  );
}

export function questionTool(ask?: (question: string) => Promise<string | null>): AgentTool {
  const description = 'Asks the person a question. Use it only for what you cannot find out yourself.';
  return agentTool(
    { name: 'ask_user', description, input: z.object({ question: z.string().min(1) }) },
    async ({ question }) =>
      (await ask?.(question)) ?? 'Nobody is there to answer. Decide yourself, or end and say what you need.',
  );
}

export async function delegateTool(
  { vault, project }: Workplace,
  delegate: (agent: string, task: string) => Promise<string>,
): Promise<AgentTool> {
  const names = (await listAgents(vault, { project })).agents.map(
    ({ id, description }) => `\n- ${id}: ${description.slice(0, 200)}`,
  );
  const description = `Hands a task to another agent, which sees nothing else, and gives its answer. Several calls run side by side. The agents:${names.join('')}`;
  return agentTool(
    {
      name: 'delegate',
      description,
      isParallel: true,
      input: z.object({ agent: z.string(), task: z.string().min(1) }),
    },
    ({ agent, task }) => delegate(agent, task),
  );
}
