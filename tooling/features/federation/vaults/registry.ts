import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { gitClient } from '../../../core/git/client.js';
import { installHooks } from '../../../core/git/hooks.js';
import { findRepository, requireRepository } from '../../../core/git/repository.js';
import { git } from '../../../core/git/run.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { changeSetting } from '../../../core/settings/edit.js';
import { MEMBER_NAME, memberSchema } from '../../../core/settings/sections/vaults.js';
import { clip } from '../../../core/text/lines.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { validate } from '../../../core/validate.js';
import { deviceFile } from '../../../core/vault/device-folders.js';
import { withFileLock } from '../../../core/vault/lock.js';
import { asTrustable, type Member, membersOf, places, SELF, writtenMembers } from '../../../core/vault/members.js';
import { type DiskPath, diskPath, fromDisk, SETTINGS_FILE } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { accept, type Trustable, trusted } from '../../../core/vault/trust.js';
import { loadVault, type Vault } from '../../../core/vault/vault.js';
import { syncAndAlert } from '../../governance/sync-alerts/index.js';
import { cloneRepository } from '../../sync/index.js';
import { inVaultAt } from '../searching/index.js';

const SILENCE_MS = 30_000;

export const trustableVaults = ({ root }: Vault): Trustable[] =>
  writtenMembers(root).map((pair) => asTrustable(...pair));

/** A clone can hold work that is not pushed, so it is no cache. */
async function cloneOf(url: string): Promise<DiskPath> {
  const top = deviceFile('members', sha256(url).slice(0, 12));
  return withFileLock(diskPath(`${top}.lock`), async () => {
    if (!fs.existsSync(top)) await installHooks(requireRepository(loadVault(await cloneRepository(url, top)).root));
    return diskPath(top, await git(top, ['config', '--local', 'cairn.vault']));
  });
}

export const addVault = defineOperation(
  z.strictObject({
    name: z
      .string()
      .regex(MEMBER_NAME, 'expected lower-case letters, digits and hyphens')
      .refine((name) => name !== SELF, 'that name stands for this vault'),
    source: z.string().min(1).describe('A folder, or a git address to clone'),
    tier: z.string().optional().describe('non-critical, standard or critical; any other counts as critical'),
    environment: z.string().optional(),
    capabilities: z.array(z.string()).optional(),
  }),
  async ({ root }, { name, source, ...given }): Promise<Member> => {
    requirePerson('add a vault');
    if (/^https?:\/\/[^/]*@/.test(source))
      throw new CairnError(
        'usage',
        "The address holds a login, which would be committed. Leave it to git's credential helper.",
      );
    const url = memberSchema.shape.url.safeParse(source).data;
    const before = membersOf(root).find((member) => member.name === name);
    const kept = before?.trusted ? writtenMembers(root).find(([other]) => other === name)?.[1] : {};
    const entry = validate(
      memberSchema,
      { ...kept, ...JSON.parse(JSON.stringify(given)), ...(url && { url }) },
      'usage',
      'vault add',
    );
    const isClone = url !== undefined || ['HEAD', 'objects'].every((part) => fs.existsSync(diskPath(source, part)));
    const folder = isClone ? await cloneOf(url ?? diskPath(source)) : loadVault(source).root;
    if (before?.folder && before.folder !== folder && fs.existsSync(before.folder))
      throw new CairnError('exists', `${name} is the vault at ${before.folder}. Remove it first.`);
    if (fromDisk(root, folder) !== null || fromDisk(folder, root) !== null)
      throw new CairnError(
        'invalid',
        `${folder} and this vault lie inside one another, so the notes of one would be the other's.`,
      );
    const twin = membersOf(root).find((member) => member.folder === folder && member.name !== name);
    if (twin) throw new CairnError('exists', `That vault is known as ${twin.name}.`);
    changeSetting(root, SETTINGS_FILE, 'vaults', name, entry);
    places(root).set(name, { folder, isClone, url: entry.url, fetched: Date.now() });
    accept(root, asTrustable(name, entry));
    await inVaultAt(folder, (other) => other.index.refresh());
    return { name, ...entry, folder, trusted: true };
  },
);

export const listVaults = defineOperation(
  z.strictObject({}),
  async ({ root }): Promise<{ vaults: Member[] }> => ({ vaults: membersOf(root) }),
);

function chosen(root: DiskPath, names: readonly string[]): Member[] {
  const all = membersOf(root);
  const unknown = names.find((name) => !all.some((member) => member.name === name));
  if (unknown) throw new CairnError('not-found', `There is no vault ${unknown}. \`cairn vault list\` names them.`);
  return all.filter(({ name }) => names.length === 0 || names.includes(name));
}

/** Its files stay where they are. */
export const removeVault = defineOperation(
  z.strictObject({ name: z.string().min(1) }),
  async ({ root }, { name }): Promise<{ name: string; folder: string | null }> => {
    requirePerson('remove a vault');
    const { folder = null } = chosen(root, [name])[0] ?? {};
    changeSetting(root, SETTINGS_FILE, 'vaults', name, undefined);
    places(root).set(name, undefined);
    trusted(root).set(`vault:${name}`, undefined);
    return { name, folder };
  },
);

/** A folder is the person's own checkout, and is only fetched for. A clone that may not be written is never pushed from. */
async function refresh(root: DiskPath, { name, url, folder: known, capabilities }: Member): Promise<void> {
  if (!known && url) places(root).set(name, { folder: await cloneOf(url), isClone: true, url, fetched: Date.now() });
  const { folder, isClone } = places(root).get(name) ?? {};
  if (folder && !fs.existsSync(folder)) throw new Error(`there is no folder ${folder}`);
  if (!folder || !findRepository(diskPath(folder))) return;
  if (isClone && capabilities.includes('write'))
    await inVaultAt(folder, (other) => syncAndAlert(other, { unattended: true }));
  else
    await gitClient(folder, { GIT_TERMINAL_PROMPT: '0' }, SILENCE_MS).raw(
      isClone ? ['pull', '--ff-only', '--progress'] : ['fetch', '--all', '--progress'],
    );
}

export const syncVaults = defineOperation(
  z.strictObject({ names: z.array(z.string()).default([]) }),
  async ({ root }, { names }): Promise<{ vaults: { name: string; problem: string | null }[] }> => {
    const each = chosen(root, names).map(async (member) => {
      const problem = member.trusted
        ? await refresh(root, member).then(
            () => null,
            (error: unknown) => clip(redactSecrets(messageOf(error)).text, 300),
          )
        : 'it waits for `cairn trust`';
      const { url } = member;
      places(root).update(
        member.trusted ? [member.name] : [],
        (place = url ? { isClone: true, url, fetched: 0 } : undefined) =>
          place && { ...place, fetched: Date.now(), trouble: problem ?? undefined },
      );
      return { name: member.name, problem };
    });
    return { vaults: await Promise.all(each) };
  },
);
