// The person's own ways to begin, copy out and retire a skill.

import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { composeNote } from '../../core/note/compose.js';
import { defineOperation } from '../../core/operation.js';
import { refuseExposureUnder } from '../../core/protection/exposure.js';
import { clip } from '../../core/text/lines.js';
import { type DiskPath, diskPath, fromDisk, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { createAtomically } from '../../core/vault/write.js';
import { Models } from '../models/index.js';
import { type Writer, writing } from '../notes/index.js';
import { agentsWith, changeAssignment } from './assign.js';
import { definitionsOf, findDefinition, locate, projectField } from './catalog.js';
import { type Definition, type Kind, MAX_DESCRIPTION, nameField } from './definition.js';
import { archiveDefinition } from './forks.js';
import { filesOf, walk } from './package.js';
import { describeFlag, scanFiles } from './scan.js';

const OUTLINE = '## When to use\n\n## Steps\n\n1.\n\n## What to hand back\n';
const DRAFTING = `You write a skill: instructions that an AI agent loads when a kind of task comes up. Be concrete and brief, and say only what a capable agent would not know by itself. Answer with one JSON object and nothing else:
{"description": "what it does and when to use it, in one or two sentences", "body": "Markdown: a title, when to use it, numbered steps, pitfalls"}`;

export function requireFreeName(root: DiskPath, kind: Kind, name: string): void {
  const taken = locate(definitionsOf(root, kind, null), name);
  if (taken?.origin === 'built-in')
    throw new CairnError('exists', `${name} is built in. Choose another name, or run \`cairn ${kind} fork ${name}\`.`);
  if (taken) throw new CairnError('exists', `There is a ${kind} called ${name} already, at ${taken.path}.`);
}

export function skillText(name: string, description: string, category: string | undefined, body: string): string {
  return composeNote({ name, description, metadata: category ? { category } : undefined }, body);
}

function addSkill(vault: Vault, name: string, text: string): Promise<{ name: string; path: string }> {
  return writing(vault, async (writer) => {
    requireFreeName(vault.root, 'skill', name);
    await writer.save(`skills/${name}/SKILL.md` as VaultPath, () => text);
    return { name, path: `skills/${name}/SKILL.md` };
  });
}

export const descriptionField = z.string().trim().min(1).max(MAX_DESCRIPTION);

export const initSkill = defineOperation(
  z.strictObject({
    name: nameField,
    description: descriptionField.default('Say what this does, and when to use it.'),
    category: nameField.optional(),
  }),
  (vault, { name, description, category }) =>
    addSkill(vault, name, skillText(name, description, category, `# ${name}\n\n${OUTLINE}`)),
);

export const createSkill = defineOperation(
  z.strictObject({
    name: nameField,
    prompt: z.string().trim().min(1).max(20_000).describe('What it should do'),
    category: nameField.optional(),
  }),
  async (vault, { name, prompt, category }): Promise<{ name: string; path: string; warnings: string[] }> => {
    requireFreeName(vault.root, 'skill', name);
    const models = new Models(vault, { afresh: true });
    const schema = z.object({ description: z.string().trim().min(1), body: z.string().trim().min(1) });
    const draft = await models.completeJson(schema, {
      system: DRAFTING,
      prompt: `Name: ${name}\n\n${prompt}`,
      maxOutputTokens: 3000,
    });
    if (!draft) throw models.asError('chat');
    const text = skillText(name, clip(draft.description, MAX_DESCRIPTION), category, draft.body);
    const flags = scanFiles([{ path: 'SKILL.md', bytes: Buffer.from(text), isExecutable: false }]);
    return { ...(await addSkill(vault, name, text)), warnings: flags.map(describeFlag) };
  },
);

export const exportSkill = defineOperation(
  z.strictObject({
    name: z.string().min(1),
    out: z.string().min(1).default('.').describe('It gets a folder of its own in this one'),
    project: projectField,
  }),
  async ({ root }, { name, out, project }): Promise<{ name: string; out: string; files: string[] }> => {
    const skill = findDefinition(root, 'skill', name, project);
    const folder = diskPath(out, skill.id);
    const files = filesOf(skill);
    if (fs.statSync(out, { throwIfNoEntry: false })?.isFile())
      throw new CairnError('usage', `${out} is a file. Give --out a folder.`);
    if (fs.existsSync(folder)) throw new CairnError('exists', `${folder} exists already. Choose another --out.`);
    const sources = skill.folder
      ? walk(skill.folder).map(({ path }) => diskPath(skill.folder ?? '', path))
      : [skill.file];
    await refuseExposureUnder(
      root,
      sources.flatMap((file) => fromDisk(root, file) ?? []),
      folder,
    );
    for (const { path, bytes, isExecutable } of files)
      createAtomically(diskPath(folder, path), bytes, isExecutable ? { mode: 0o755 } : {});
    return { name: skill.id, out: folder, files: files.map(({ path }) => path) };
  },
);

export async function retireSkill(writer: Writer, skill: Definition): Promise<VaultPath> {
  const archived = await archiveDefinition(writer, skill);
  if (skill.origin === 'vault')
    for (const name of new Set([skill.id, skill.stem])) changeAssignment(writer.vault, 'skill', name, [], false);
  return archived;
}

export const deleteSkill = defineOperation(
  z.strictObject({ name: z.string().min(1) }),
  (vault, { name }): Promise<{ name: string; archived: string; agents: string[] }> =>
    writing(vault, async (writer) => {
      const skill = findDefinition(vault.root, 'skill', name, '.');
      const archived = await retireSkill(writer, skill);
      return { name: skill.id, archived, agents: skill.origin === 'vault' ? agentsWith(vault, skill.id) : [] };
    }),
);
