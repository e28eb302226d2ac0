import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { type InstalledHooks, installHooks } from '../../../core/git/hooks.js';
import { findRepository, type Repository, requireRepository } from '../../../core/git/repository.js';
import { git, gitOrNull } from '../../../core/git/run.js';
import { defineOperation } from '../../../core/operation.js';
import type { Problem } from '../../../core/problem.js';
import { placeEditorSchemas } from '../../../core/settings/editor-schemas.js';
import { readDevice, updateDevice } from '../../../core/vault/device.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { IgnoreRules } from '../../../core/vault/ignore-rules.js';
import { type DiskPath, diskPath, isNotePath, SETTINGS_FILE } from '../../../core/vault/paths.js';
import { loadVault, type Vault } from '../../../core/vault/vault.js';
import { listFiles } from '../../../core/vault/walk.js';
import { addMissingLines, createAtomically } from '../../../core/vault/write.js';
import { prepareForSync } from '../../sync/index.js';
import { detectEditor, GIT_IGNORED, STARTER_CONTEXT, starterSettings } from './starter-files.js';

export interface SetupReport extends InstalledHooks {
  /** The vault's absolute path. */
  vault: string;
  /** Markdown files found there. */
  notes: number;
  /** The editor whose folder this is, when it shows. */
  editor: string | null;
  /** Files that were written or added to. */
  written: string[];
  /** Commands run outside any vault use this one. */
  isDefault: boolean;
  /** Files that git could not check out. Each sync tries them again. */
  problems?: Problem[];
}

const input = z.strictObject({ dir: z.string().min(1).default('.') });

/** Makes a folder a vault, or adopts the notes in it. It changes no note, commits nothing, and is safe to repeat. */
export const initVault = defineOperation(input, async (_noVault: unknown, { dir }): Promise<SetupReport> => {
  if (statIfPresent(dir)?.isFile()) throw new CairnError('usage', `${dir} is a file. Give a folder.`);
  fs.mkdirSync(dir, { recursive: true });
  const vault = loadVault(dir);
  const { root } = vault;
  const repository = await ensureRepository(root);

  const written: string[] = [];
  const create = (path: string, content: string): void => {
    if (createAtomically(diskPath(root, path), content)) written.push(path);
  };
  create(SETTINGS_FILE, starterSettings(detectEditor(root)));
  if (addMissingLines(diskPath(root, '.gitignore'), GIT_IGNORED)) written.push('.gitignore');
  // An adopted folder has a layout of its own, which this guide would not describe.
  if (written.includes(SETTINGS_FILE) && countNoteFiles(vault) === 0) create('CONTEXT.md', STARTER_CONTEXT);
  return { ...(await setUpDevice(vault, repository)), written };
});

/** The part of the set-up that git does not carry between devices. */
export async function setUpDevice(vault: Vault, repository: Repository): Promise<SetupReport> {
  const { root } = vault;
  const installed = await installHooks(repository);
  const problems = await prepareForSync(repository);
  placeEditorSchemas(root);
  const { defaultVault } = readDevice();
  const isDefault = defaultVault === undefined || defaultVault === root || !fs.existsSync(defaultVault);
  if (isDefault) updateDevice({ defaultVault: root });
  return {
    vault: root,
    notes: countNoteFiles(vault),
    editor: detectEditor(root)?.name ?? null,
    written: [],
    ...installed,
    isDefault,
    ...(problems.length > 0 && { problems }),
  };
}

function countNoteFiles(vault: Vault): number {
  return listFiles(vault.root, new IgnoreRules(vault.root, vault.settings().ignore)).files.filter(isNotePath).length;
}

async function ensureRepository(root: DiskPath): Promise<Repository> {
  const around = findRepository(root);
  // A repository that ignores the folder, as one for dotfiles may, could never sync it.
  const isIgnored =
    around?.prefix && (await gitOrNull(around.top, ['check-ignore', '-q', `./${around.prefix}`])) !== null;
  if (around && !isIgnored) return around;
  const branch = (await gitOrNull(root, ['config', 'init.defaultBranch'])) ?? 'main';
  await git(root, ['init', '--quiet', `--initial-branch=${branch}`]);
  return requireRepository(root);
}
