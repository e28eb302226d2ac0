// The tools that start other programs.

import { extname } from 'node:path';
import * as z from 'zod';
import { CairnError } from '../../../../core/errors.js';
import { outputOf, type ProgramOptions, type ProgramResult } from '../../../../core/run-program.js';
import { runScript, runShell } from '../../../../core/run-script.js';
import { diskPath } from '../../../../core/vault/paths.js';
import { plainWords } from '../../../governance/permissions/index.js';
import type { Agent } from '../../../skills/agents/index.js';
import { filesOf, isCleared, isScript } from '../../../skills/index.js';
import { listPlugins, runPlugin, withoutAt } from '../../plugins/index.js';
import { type AgentTool, agentTool, requireToolPermission, type Workplace } from '../tool.js';

const INTERPRETERS: Record<string, string> = {
  '.sh': 'bash',
  '.py': 'python3',
  '.rb': 'ruby',
  '.js': process.execPath,
  '.mjs': process.execPath,
  '.cjs': process.execPath,
};
const seconds = z.int().min(1).max(3600).default(120).describe('The time limit');

const optionsFor = ({ folder, caller, signal, env }: Workplace, limit: number): ProgramOptions => ({
  cwd: folder,
  actor: caller.name,
  signal,
  env,
  timeoutMs: limit * 1000,
});

function observed(result: ProgramResult, output = outputOf(result)): string {
  if (result.failure) throw new CairnError('failed', `${result.failure}\n${outputOf(result)}`);
  return output || 'It printed nothing.';
}

/** `scopes` are the commands of an entry such as `Bash(git diff:*)`. With none, only the policy limits it. */
export function shellTool(place: Workplace, scopes: readonly string[]): AgentTool {
  const description = `Runs a command with sh, in the working folder.${scopes.length > 0 ? ` Only: ${scopes.join(', ')}.` : ''}`;
  return agentTool(
    { name: 'shell', description, input: z.object({ command: z.string().min(1), seconds }) },
    async ({ command, seconds: limit }) => {
      if (scopes.length > 0 && !scopes.some((scope) => `${plainWords(command)?.join(' ')} `.startsWith(`${scope} `)))
        throw new CairnError('denied', `You may run only these, one at a time: ${scopes.join(', ')}.`);
      await requireToolPermission(place, { tool: 'shell', shell: command });
      return observed(await runShell(command, optionsFor(place, limit)));
    },
  );
}

export function skillScriptTools(place: Workplace, { skills }: Agent): AgentTool[] {
  const scripts = skills.flatMap((skill) =>
    filesOf(skill)
      .filter(isScript)
      .map(({ path }) => ({ skill, path, name: `${skill.id}/${path}` })),
  );
  if (scripts.length === 0) return [];
  const input = z.object({
    script: z.enum(scripts.map(({ name }) => name)),
    args: z.array(z.string()).default([]),
    seconds,
  });
  return [
    agentTool(
      { name: 'skill_script', description: 'Runs a script of one of your skills, in the working folder.', input },
      async ({ script, args, seconds: limit }) => {
        const { skill, path } = scripts.find(({ name }) => name === script) as (typeof scripts)[number];
        // A project's own skills have passed no `cairn trust`.
        await requireToolPermission(place, {
          tool: `skill:${skill.id}`,
          input: { script, args },
          otherwise: skill.origin === 'project' ? 'ask' : 'allow',
        });
        if (!isCleared(place.vault.root, skill))
          throw new CairnError('blocked', `The scripts of ${skill.id} wait for the person's \`cairn trust\`.`);
        const file = diskPath(skill.folder ?? '', path);
        return observed(await runScript(file, args, optionsFor(place, limit), INTERPRETERS[extname(path)]));
      },
    ),
  ];
}

export async function pluginTools(place: Workplace, agent: Agent, warn: (text: string) => void): Promise<AgentTool[]> {
  const { plugins = [] } = agent.plugins.length > 0 ? await listPlugins(place.vault, {}) : {};
  return agent.plugins.flatMap((wanted) => {
    const plugin = plugins.find(({ name }) => name === withoutAt(wanted));
    if (plugin?.status !== 'ready') {
      warn(`The plugin ${wanted} is skipped: ${plugin?.problem ?? 'it is not installed'}.`);
      return [];
    }
    const parameters = plugin.parameters.map(
      ({ name, type, required, description }) => `\n- ${name} (${type}${required ? ', required' : ''}): ${description}`,
    );
    const description = `${plugin.description}\nUsage: ${plugin.usage}${parameters.join('')}`;
    return agentTool(
      { name: `plugin_${plugin.name}`, description, input: runPlugin.input.pick({ args: true, input: true }) },
      async (input) => {
        const { vault, folder, caller, signal, env, progress } = place;
        const result = await runPlugin(
          vault,
          { ...input, name: plugin.name, folder },
          { caller, signal, env, onStderr: progress },
        );
        return observed(result, result.stdout);
      },
    );
  });
}
