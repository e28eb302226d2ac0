// Which client gets which skill or agent. It is kept in cairn.yaml, so that every device agrees.

import * as z from 'zod';
import { asClientName, CLIENT_NAMES, type ClientName } from '../../core/client-folders.js';
import { CairnError } from '../../core/errors.js';
import { withProperties } from '../../core/note/edit.js';
import { asNames, field } from '../../core/note/fields.js';
import { defineOperation, type Operation } from '../../core/operation.js';
import { changeSetting } from '../../core/settings/edit.js';
import { agentsSection, skillsSection } from '../../core/settings/sections/skills.js';
import { readSection } from '../../core/settings/settings.js';
import { SETTINGS_FILE } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { definitionsOf, findDefinition, locate } from './catalog.js';
import type { Kind } from './definition.js';
import { editInVault } from './forks.js';

function listsOf({ root }: Vault, kind: Kind): Partial<Record<ClientName | 'all', string[]>> {
  return readSection(root, `${kind}s`, kind === 'skill' ? skillsSection : agentsSection);
}

/** The clients that each name is assigned to. */
export function assignmentsOf(vault: Vault, kind: Kind): Map<string, ClientName[]> {
  const lists = listsOf(vault, kind);
  const clientsOf = (name: string): ClientName[] =>
    CLIENT_NAMES.filter((client) => lists.all?.includes(name) || lists[client]?.includes(name));
  return new Map(
    Object.values(lists)
      .flat()
      .map((name) => [name, clientsOf(name)]),
  );
}

/** A list that was written by hand may name it by its folder. */
function spellingOf({ root }: Vault, kind: Kind, id: string): (name: string) => boolean {
  const all = definitionsOf(root, kind, null);
  return (name) => name === id || locate(all, name)?.id === id;
}

/** The id of a skill or an agent. One that is gone can still be taken off the lists that name it. */
export function assignable(vault: Vault, kind: Kind, name: string, isWanted: boolean): string {
  const isListed = assignmentsOf(vault, kind).has(name) || (kind === 'skill' && agentsWith(vault, name).length > 0);
  if (!isWanted && isListed && !locate(definitionsOf(vault.root, kind, null), name)) return name;
  const found = locate(definitionsOf(vault.root, kind, null), name) ?? findDefinition(vault.root, kind, name, '.');
  if (found.origin === 'project')
    throw new CairnError(
      'blocked',
      `${found.id} belongs to the project, at ${found.path}. Change it there, or copy it into the vault.`,
    );
  return found.id;
}

/** No clients means all of them. Returns those that have it now. */
export function changeAssignment(
  vault: Vault,
  kind: Kind,
  id: string,
  clients: readonly ClientName[],
  isWanted: boolean,
): ClientName[] {
  const lists = listsOf(vault, kind);
  const before = [...assignmentsOf(vault, kind)].flatMap(([name, holders]) =>
    spellingOf(vault, kind, id)(name) ? holders : [],
  );
  const after = CLIENT_NAMES.filter((client) =>
    clients.length === 0 || clients.includes(client) ? isWanted : before.includes(client),
  );
  const holders: string[] = after.length === CLIENT_NAMES.length ? ['all'] : after;
  const isThis = spellingOf(vault, kind, id);
  for (const key of ['all', ...CLIENT_NAMES] as const) {
    const list = lists[key] ?? [];
    if (list.some(isThis) === holders.includes(key)) continue;
    const changed = holders.includes(key) ? [...list, id] : list.filter((other) => !isThis(other));
    changeSetting(vault.root, SETTINGS_FILE, `${kind}s`, key, changed.length > 0 ? changed : undefined);
  }
  return after;
}

const input = z.strictObject({
  name: z.string().min(1),
  to: z.array(z.string().min(1)).default([]).describe('Clients and agents; none means every client'),
});

export interface Assigned {
  name: string;
  clients: ClientName[];
  /** The agents that have it. */
  agents: string[];
}

function assignment(isWanted: boolean): Operation<typeof input, Assigned> {
  return defineOperation(input, async (vault, { name, to }): Promise<Assigned> => {
    const { root } = vault;
    const id = assignable(vault, 'skill', name, isWanted);
    const clients = to.flatMap((target) => asClientName(target) ?? []);
    const agents = to
      .filter((target) => !asClientName(target))
      .map((target) => {
        const agent = locate(definitionsOf(root, 'agent', null), target);
        if (agent) return agent;
        throw new CairnError('not-found', `"${target}" is neither an agent nor one of ${CLIENT_NAMES.join(', ')}.`);
      });
    for (const agent of agents) {
      await editInVault(vault, agent, ({ text, note }) => {
        const skills = asNames(field(note.properties, 'skills'));
        const changed = isWanted
          ? [...new Set([...skills, id])]
          : skills.filter((other) => other !== id && other !== name);
        return changed.length === skills.length
          ? text
          : withProperties(text, note, { skills: changed.length > 0 ? changed : undefined });
      });
    }
    if (clients.length > 0 || to.length === 0) changeAssignment(vault, 'skill', id, clients, isWanted);
    return { name: id, clients: assignmentsOf(vault, 'skill').get(id) ?? [], agents: agentsWith(vault, id) };
  });
}

export function agentsWith({ root }: Vault, skill: string): string[] {
  return definitionsOf(root, 'agent', null).flatMap(({ id, properties }) =>
    asNames(field(properties, 'skills')).includes(skill) ? [id] : [],
  );
}

export const assignSkill = assignment(true);
export const unassignSkill = assignment(false);
