// How an agent changes skills. It cannot assign one, and a script that it writes waits for trust.
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { parseNote } from '../../core/note/parse.js';
import { defineOperation } from '../../core/operation.js';
import { childOf, type DiskPath, type VaultPath } from '../../core/vault/paths.js';
import { replaceOnce, Writer, writing } from '../notes/index.js';
import { requireFreeName, retireSkill } from './author.js';
import { findDefinition, vaultPathOf } from './catalog.js';
import { brokenRules, type Definition, nameField } from './definition.js';
import { asMainFile, filesOf, MAIN_FILE, requireSafePath, requireSmall } from './package.js';
import { describeFlag, scanFiles } from './scan.js';

const input = z.strictObject({
  action: z
    .enum(['create', 'patch', 'edit', 'archive'])
    .describe('edit replaces or adds a whole file; archive retires the file, or with none the skill'),
  name: z.string().min(1),
  file: z.string().min(1).optional().describe('A supporting file, such as references/api.md; by default SKILL.md'),
  content: z
    .string()
    .optional()
    .describe('For create and edit: the whole file. SKILL.md needs frontmatter with name and description.'),
  oldText: z.string().min(1).optional().describe('For patch: text that the file has exactly once'),
  newText: z.string().optional(),
});

/** A change may leave a fault that was there, but add none. */
function requireNoWorse(file: string, stem: string, before: string | undefined, after: string): void {
  const faultsOf = (text: string): string[] => {
    const note = file === MAIN_FILE ? parseNote(MAIN_FILE as VaultPath, Buffer.from(text)) : undefined;
    const rules = note ? [...note.findings.map(({ message }) => message), ...brokenRules('skill', note, stem)] : [];
    return [
      ...rules,
      ...scanFiles([{ path: file, bytes: Buffer.from(text), isExecutable: false }]).map((flag) =>
        describeFlag({ ...flag, line: 0 }).replace(':0', ''),
      ),
    ];
  };
  requireSmall(file, Buffer.byteLength(after));
  const old = before === undefined ? [] : faultsOf(before);
  const kindOf = (fault: string): string => fault.replace(/has \d+ characters/, '');
  const added = faultsOf(after).filter((fault) => !old.map(kindOf).includes(kindOf(fault)));
  if (added.length > 0)
    throw new CairnError('invalid', `Nothing was written: ${added.join('; ')}. Mend that and try again.`);
}

function pathIn(skill: Definition, file: string): VaultPath {
  const place = vaultPathOf(skill);
  if (file === MAIN_FILE) return skill.path as VaultPath;
  if (skill.folder) return childOf(place, requireSafePath(file));
  throw new CairnError('usage', `${skill.id} is a single file, and so can have no others.`);
}

function needed(value: string | undefined, name: string): string {
  if (value === undefined) throw new CairnError('usage', `This action needs ${name}.`);
  return value.replace(/\r\n?/g, '\n');
}

export const manageSkill = defineOperation(
  input,
  (
    vault,
    { action, name, file: wanted = MAIN_FILE, content, oldText, newText },
  ): Promise<{ path: string; archived?: string }> =>
    writing(vault, async (writer) => {
      const file = asMainFile(wanted);
      if (action === 'create') {
        if (!nameField.safeParse(name).success || file !== MAIN_FILE)
          throw new CairnError(
            'usage',
            'A new skill needs a name of lower-case letters, digits and hyphens, and starts with its SKILL.md.',
          );
        requireFreeName(vault.root, 'skill', name);
        requireNoWorse(file, name, undefined, needed(content, 'content'));
        await writer.save(`skills/${name}/${file}` as VaultPath, () => needed(content, 'content'));
        return { path: `skills/${name}/${file}` };
      }
      const skill = findDefinition(vault.root, 'skill', name, null);
      const path = pathIn(skill, file);
      const files = filesOf(skill).map((own) => own.path);
      if (files.some((own) => own.startsWith(`${file}/`) || file.startsWith(`${own}/`)))
        throw new CairnError(
          'usage',
          `${file} is a folder, or lies under a file. The files are: ${files.slice(0, 50).join(', ')}.`,
        );
      if (action === 'archive' && !files.includes(file))
        throw new CairnError('not-found', `${skill.id} has no file ${file}.`);
      if (action === 'archive' && file !== MAIN_FILE) return { path, archived: await writer.archive(path) };
      if (action === 'archive') return { path, archived: await retireSkill(writer, skill) };
      const change: Parameters<Writer['save']>[1] = (existing) => {
        if (action === 'patch' && !existing) throw new CairnError('not-found', `${skill.id} has no file ${file}.`);
        const text =
          action === 'edit'
            ? needed(content, 'content')
            : replaceOnce(existing?.text ?? '', needed(oldText, 'oldText'), needed(newText, 'newText'), path);
        requireNoWorse(file, skill.stem, existing?.text, text);
        const renamed =
          file === MAIN_FILE && parseNote(path, Buffer.from(text)).properties.name !== skill.properties.name;
        if (renamed)
          throw new CairnError(
            'invalid',
            `Its name must stay ${skill.name}. To rename it, create another and archive this one.`,
          );
        return text;
      };
      const archived =
        action === 'edit' && (await new Writer(vault, true).save(path, change))
          ? await writer.keepUnlessCommitted(path)
          : undefined;
      await writer.save(path, change);
      return { path, ...(archived && { archived }) };
    }),
);

/** Where that change would land, for the policy to judge. */
export function pathsTouchedBy(root: DiskPath, { action, name, file = MAIN_FILE }: z.output<typeof input>): string[] {
  if (action === 'create') return [`skills/${name}/${MAIN_FILE}`];
  const skill = findDefinition(root, 'skill', name, null);
  const isWhole = action === 'archive' && asMainFile(file) === MAIN_FILE && skill.folder;
  return (isWhole ? filesOf(skill).map(({ path }) => path) : [asMainFile(file)]).map((own) => pathIn(skill, own));
}
