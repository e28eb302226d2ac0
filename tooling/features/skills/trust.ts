import { sha256 } from '../../core/hash.js';
import { decodeLosslessly } from '../../core/note/decode.js';
import { field } from '../../core/note/fields.js';
import { spelledOut } from '../../core/text/lines.js';
import type { DiskPath } from '../../core/vault/paths.js';
import { accept, isTrusted, type Trustable } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { definitionsOf, foreignDefinitions, locate } from './catalog.js';
import type { Definition } from './definition.js';
import { filesOf, isCompiled, isScript, MAIN_FILE, type SkillFile } from './package.js';

/** Null for a skill that is only words. A client also runs a skill's hooks and its !`commands`, and grants its tools. */
function asTrustable(skill: Definition, files = filesOf(skill)): Trustable | null {
  const acts =
    files.some(isScript) ||
    field(skill.properties, 'hooks', 'allowed-tools') !== undefined ||
    /(?:^|[\s("':=])!`[^`\s]|^```!/m.test(skill.body);
  if (!acts || skill.origin === 'built-in' || skill.origin === 'project') return null;
  return { id: `skill:${skill.id}`, content: describeFiles(files) };
}

/** The hash is what binds. The text is there to be read, with nothing in it unseen. */
export function describeFiles(files: readonly SkillFile[]): string {
  const shown = (file: SkillFile): string => {
    const isText = (file.path === MAIN_FILE || isScript(file)) && !isCompiled(file.bytes);
    const text = isText ? decodeLosslessly(file.bytes) : null;
    return `=== ${file.path} (${sha256(file.bytes).slice(0, 32)})\n${text?.replace(/\p{Cf}/gu, spelledOut).trimEnd() ?? ''}\n`;
  };
  return files.map(shown).join('');
}

/** Whether a skill may be handed to something that could run it. Pass the very files that will be handed over. */
export function isCleared(root: DiskPath, skill: Definition, files?: SkillFile[]): boolean {
  const subject = asTrustable(skill, files);
  return subject === null || isTrusted(root, subject);
}

export function trustSkill(root: DiskPath, id: string): void {
  const skill = locate(definitionsOf(root, 'skill', null), id);
  const subject = skill && asTrustable(skill);
  if (subject) accept(root, subject);
}

export function trustableSkills({ root }: Vault): Trustable[] {
  return [...definitionsOf(root, 'skill', null), ...foreignDefinitions(root, 'skill')].flatMap(
    (skill) => asTrustable(skill) ?? [],
  );
}
