import fs from 'node:fs';
import * as z from 'zod';
import { asClientName, CLIENT_NAMES, type ClientName, clientFolder } from '../../../core/client-folders.js';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { withLock } from '../../../core/vault/lock.js';
import { diskPath, realPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { agentOf, composePrompt } from '../agents/index.js';
import {
  assignmentsOf,
  type Definition,
  definitionsOf,
  filesOf,
  isCleared,
  type Kind,
  locate,
  placements,
} from '../index.js';
import { type Outcome, place } from './placement.js';
import { translateAgent, translateSkill } from './translate.js';

export interface InstallReport {
  /** `waiting` is a skill whose scripts are not trusted here. What was installed of it before stays. */
  items: {
    client: ClientName;
    kind: Kind;
    name: string;
    status: Outcome['status'] | 'waiting' | 'missing';
    reason?: string;
  }[];
  clients: ClientName[];
  dryRun: boolean;
}

const targetSchema = z.object({ client: z.enum(CLIENT_NAMES), project: z.string().nullable() });
type Target = z.output<typeof targetSchema>;

/** By folder. Only these are ever written to, so nothing that arrives by sync can choose one. */
const targetsOf = ({ root }: Vault): DeviceState<Target> => new DeviceState(root, 'install-target', targetSchema);

function installInto(
  vault: Vault,
  folder: string,
  { client, project }: Target,
  removes: boolean,
  dryRun: boolean,
): InstallReport['items'] {
  const { root } = vault;
  const skills = definitionsOf(root, 'skill', project);
  const placed = [...placements(root).all().values()]
    .filter((entry) => entry.folder === folder)
    .map(({ item }) => item);
  return (['skill', 'agent'] as const).flatMap((kind) => {
    const all = kind === 'skill' ? skills : definitionsOf(root, kind, project);
    const names = removes
      ? []
      : [...assignmentsOf(vault, kind)].flatMap(([name, clients]) => (clients.includes(client) ? [name] : []));
    const wanted = new Set(names.flatMap((name) => locate(all, name) ?? []));
    const put = (definition: Definition): InstallReport['items'] => {
      const found = { client, kind, name: definition.id };
      const own = kind === 'skill' ? filesOf(definition) : [];
      if (kind === 'skill' && !isCleared(root, definition, own))
        return [{ ...found, status: 'waiting', reason: 'it can run commands; review it with `cairn trust`' }];
      const agent = kind === 'agent' && agentOf(definition, skills);
      const files = agent
        ? translateAgent(client, agent, composePrompt(root, agent))
        : translateSkill(client, definition, own);
      return files.length > 0
        ? [{ ...found, ...place(root, folder, `${kind}:${definition.id}`, files, dryRun, own) }]
        : [];
    };
    const unwanted = placed.filter(
      (item) => item.startsWith(`${kind}:`) && ![...wanted].some(({ id }) => item === `${kind}:${id}`),
    );
    return [
      ...unwanted.map((item) => ({
        client,
        kind,
        name: item.slice(kind.length + 1),
        ...place(root, folder, item, [], dryRun),
      })),
      ...[...wanted].flatMap(put),
      ...names
        .filter((name) => !locate(all, name))
        .map((name) => ({
          client,
          kind,
          name,
          status: 'missing' as const,
          reason: 'it is assigned, and does not exist',
        })),
    ];
  });
}

export const install = defineOperation(
  z.strictObject({
    clients: z.array(z.string()).default([]).describe('By default those that are on this device'),
    project: z.string().min(1).nullable().default(null).describe("A project's folder, in place of the user's"),
    remove: z.boolean().default(false).describe('Take out all that was installed, and stop keeping it current'),
    dryRun: z.boolean().default(false),
  }),
  (vault, { clients: named, project: given, remove, dryRun }): Promise<InstallReport> =>
    withLock(vault.root, 'install', () => {
      const project = given && realPath(diskPath(given));
      const isHere = (client: ClientName): boolean =>
        [null, project].some((place) => fs.existsSync(clientFolder(client, place)));
      const hasFolder = (client: ClientName): boolean => client !== 'cursor' || project !== null;
      const clients = named.length > 0 ? named.map(requireClient) : CLIENT_NAMES.filter(isHere).filter(hasFolder);
      if (!clients.every(hasFolder))
        throw new CairnError('usage', 'Cursor reads rules only in a project. Run this there, with --project.');
      if (clients.length === 0)
        throw new CairnError(
          'not-found',
          `No coding agent was found on this device. Name one: ${CLIENT_NAMES.join(', ')}.`,
        );
      const items = clients.flatMap((client) => {
        const folder = clientFolder(client, project);
        if (!dryRun) targetsOf(vault).set(folder, remove ? undefined : { client, project });
        return installInto(vault, folder, { client, project }, remove, dryRun);
      });
      return { items, clients, dryRun };
    }),
);

function requireClient(name: string): ClientName {
  const client = asClientName(name);
  if (client) return client;
  throw new CairnError('usage', `"${name}" is not a client. Choose from: ${CLIENT_NAMES.join(', ')}.`);
}

/** Brings up to date every folder that `install` has been run for on this device. Null when there is none. */
export async function keepInstalled(vault: Vault): Promise<InstallReport['items'] | null> {
  const targets = [...targetsOf(vault).all()].filter(([, { project }]) => project === null || fs.existsSync(project));
  if (targets.length === 0) return null;
  return withLock(vault.root, 'install', () =>
    targets.flatMap(([folder, target]) => installInto(vault, folder, target, false, false)),
  );
}

/** What is assigned to a client, or with none to any, and that it will not find in a folder of its own. */
export function notInstalledFor(vault: Vault, name: string | undefined, project: string | null): Definition[] {
  const client = asClientName(name ?? '');
  // Cursor reads rules only in a project.
  const folders = client
    ? [...(client === 'cursor' ? [] : [null]), ...(project ? [project] : [])].map((place) =>
        clientFolder(client, place),
      )
    : [];
  const installed = [...placements(vault.root).all().values()]
    .filter(({ folder }) => folders.includes(folder))
    .map(({ item }) => item);
  return (['skill', 'agent'] as const).flatMap((kind) => {
    const assigned = [...assignmentsOf(vault, kind)].filter(
      ([id, clients]) => (!client || clients.includes(client)) && !installed.includes(`${kind}:${id}`),
    );
    const all = assigned.length > 0 ? definitionsOf(vault.root, kind, project) : [];
    return assigned.flatMap(([id]) => locate(all, id) ?? []);
  });
}
