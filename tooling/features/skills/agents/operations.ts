import * as z from 'zod';
import { asClientName, CLIENT_NAMES, type ClientName } from '../../../core/client-folders.js';
import { CairnError } from '../../../core/errors.js';
import { composeNote } from '../../../core/note/compose.js';
import { defineOperation, type Operation } from '../../../core/operation.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { writing } from '../../notes/index.js';
import * as skills from '../index.js';
import { type Agent, agentOf, loadAgent } from './agent.js';
import { composePrompt } from './compose.js';

type ListedAgent = skills.Listed &
  Pick<Agent, 'tools' | 'readOnly' | 'missingSkills' | 'plugins' | 'model'> & {
    skills: string[];
    assigned: ClientName[];
    hasUpdate: boolean;
  };

export interface ShownAgent extends ListedAgent {
  body: string;
  /** With `full`. */
  prompt?: string;
  update: { version: string; diff: string } | null;
}

function listedAgent(vault: Vault, agent: Agent): ListedAgent {
  const { tools, readOnly, missingSkills, plugins, model } = agent;
  const assigned = skills.assignmentsOf(vault, 'agent').get(agent.id) ?? [];
  return {
    ...skills.listed(agent),
    tools,
    readOnly,
    skills: agent.skills.map(({ id }) => id),
    missingSkills,
    plugins,
    model,
    assigned,
    hasUpdate: skills.updateOfFork(agent) !== null,
  };
}

export const listAgents = defineOperation(
  z.strictObject({ project: skills.projectField }),
  async (vault, { project }): Promise<{ agents: ListedAgent[] }> => {
    const all = (kind: skills.Kind): skills.Definition[] => [
      ...skills.definitionsOf(vault.root, kind, project),
      ...skills.foreignDefinitions(vault.root, kind),
    ];
    const allSkills = all('skill');
    return { agents: all('agent').map((agent) => listedAgent(vault, agentOf(agent, allSkills))) };
  },
);

export const showAgent = defineOperation(
  z.strictObject({
    name: z.string().min(1),
    full: z.boolean().default(false).describe('With the composed prompt'),
    project: skills.projectField,
  }),
  async (vault, { name, full, project }): Promise<ShownAgent> => {
    const agent = loadAgent(vault.root, name, project);
    return {
      ...listedAgent(vault, agent),
      body: agent.body,
      update: skills.updateOfFork(agent),
      ...(full && { prompt: composePrompt(vault.root, agent) }),
    };
  },
);

const names = z.array(z.string().trim().min(1));

export const createAgent = defineOperation(
  z.strictObject({
    name: skills.nameField,
    description: skills.descriptionField.default('Say what this agent does, and when to use it.'),
    tools: names.optional().describe('Without any, it only reads'),
    skills: names.optional(),
    plugins: names.optional(),
    model: z.string().min(1).optional(),
    body: z.string().default('Describe how it works, and what it hands back.'),
  }),
  (vault, { body, ...properties }): Promise<{ name: string; path: string }> =>
    writing(vault, async (writer) => {
      const { name } = properties;
      skills.requireFreeName(vault.root, 'agent', name);
      for (const skill of properties.skills ?? []) skills.findDefinition(vault.root, 'skill', skill, '.');
      await writer.save(`agents/${name}.md` as VaultPath, (existing) => {
        if (existing) throw new CairnError('exists', `agents/${name}.md exists already.`);
        return composeNote(properties, body);
      });
      return { name, path: `agents/${name}.md` };
    }),
);

const attachInput = z.strictObject({
  name: z.string().min(1),
  targets: names.default([]).describe('Skills to give it, and clients to give it to; none means every client'),
});

function attachment(
  isWanted: boolean,
): Operation<typeof attachInput, Pick<ListedAgent, 'name' | 'id' | 'skills' | 'assigned'>> {
  return defineOperation(attachInput, async (vault, { name, targets }) => {
    const id = skills.assignable(vault, 'agent', name, isWanted);
    const clients = targets.flatMap((target) => asClientName(target) ?? []);
    const others = targets.filter((target) => !asClientName(target));
    const unknown =
      isWanted && others.find((target) => !skills.locate(skills.definitionsOf(vault.root, 'skill', '.'), target));
    if (unknown)
      throw new CairnError('not-found', `"${unknown}" is neither a skill nor one of ${CLIENT_NAMES.join(', ')}.`);
    for (const skill of others)
      await (isWanted ? skills.assignSkill : skills.unassignSkill)(vault, { name: skill, to: [id] });
    if (clients.length > 0 || targets.length === 0) skills.changeAssignment(vault, 'agent', id, clients, isWanted);
    const isGone = !skills.locate(skills.definitionsOf(vault.root, 'agent', null), id);
    return isGone
      ? { name: id, id, skills: [], assigned: skills.assignmentsOf(vault, 'agent').get(id) ?? [] }
      : listedAgent(vault, loadAgent(vault.root, id, null));
  });
}

export const attachAgent = attachment(true);
export const detachAgent = attachment(false);
