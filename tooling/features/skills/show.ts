import { stemmer } from 'stemmer';
import * as z from 'zod';
import type { ClientName } from '../../core/client-folders.js';
import { CairnError } from '../../core/errors.js';
import { decodeLosslessly } from '../../core/note/decode.js';
import type { Properties } from '../../core/note/properties.js';
import { defineOperation } from '../../core/operation.js';
import { tokenize } from '../../core/text/fold.js';
import { isStopWord } from '../../core/text/stop-words.js';
import { assignmentsOf } from './assign.js';
import { definitionsOf, findAnywhere, foreignDefinitions, type Listed, listed, projectField } from './catalog.js';
import { updateOfFork } from './forks.js';
import { type Provenance, readProvenance } from './importing/provenance.js';
import { skillsInTaps } from './importing/taps.js';
import { filesOf, isScript, MAIN_FILE } from './package.js';
import { isCleared } from './trust.js';

type ListedSkill = Listed & { assigned: ClientName[]; hasUpdate: boolean };

export interface ShownSkill extends ListedSkill {
  frontmatter: Properties;
  /** The instructions, or the file that was asked for. */
  body: string;
  files: string[];
  /** False while its scripts wait for `cairn trust`. */
  trusted: boolean;
  source: Omit<Provenance, 'files'> | null;
  update: { version: string; diff: string } | null;
}

export const listSkills = defineOperation(
  z.strictObject({ category: z.string().optional(), project: projectField }),
  async (vault, { category, project }): Promise<{ skills: ListedSkill[] }> => {
    const assigned = assignmentsOf(vault, 'skill');
    const skills = [...definitionsOf(vault.root, 'skill', project), ...foreignDefinitions(vault.root, 'skill')].filter(
      (skill) => category === undefined || skill.category === category.toLowerCase(),
    );
    return {
      skills: skills.map((skill) => ({
        ...listed(skill),
        assigned: assigned.get(skill.id) ?? [],
        hasUpdate: updateOfFork(skill) !== null,
      })),
    };
  },
);

export const showSkill = defineOperation(
  z.strictObject({
    name: z.string().min(1),
    file: z.string().min(1).optional().describe('One of its files, in place of its instructions'),
    onlyTrusted: z.boolean().default(false).describe('Refuse a script that waits for trust'),
    project: projectField,
  }),
  async (vault, { name, file, onlyTrusted, project }): Promise<ShownSkill> => {
    const skill = findAnywhere(vault.root, 'skill', name, project);
    const files = filesOf(skill);
    const others = files.map(({ path }) => path).filter((path) => path !== MAIN_FILE);
    const chosen = files.find(({ path }) => path === file?.replace(/^\.\//, ''));
    const trusted = isCleared(vault.root, skill, files);
    if (file && !chosen)
      throw new CairnError(
        'not-found',
        `${skill.id} has no file ${file}. It has: ${[MAIN_FILE, ...others].slice(0, 50).join(', ')}.`,
      );
    if (chosen && onlyTrusted && !trusted && isScript(chosen))
      throw new CairnError(
        'blocked',
        `The scripts of ${skill.id} are not trusted on this device. The person can review them with \`cairn trust\`.`,
      );
    const body = chosen ? decodeLosslessly(chosen.bytes) : skill.body;
    if (body === null) throw new CairnError('unreadable', `${file} is not text. It is in ${skill.folder}.`);
    const { files: _files, ...source } = readProvenance(skill) ?? { files: {}, source: '' };
    const update = updateOfFork(skill);
    return {
      ...listed(skill),
      assigned: assignmentsOf(vault, 'skill').get(skill.id) ?? [],
      hasUpdate: update !== null,
      frontmatter: skill.properties,
      body,
      files: others,
      trusted,
      source: 'hash' in source ? source : null,
      update,
    };
  },
);

/** How many of the query's words a skill has: in its name each counts 4, in its description 2, and in its text 1. */
function scoreOf(
  query: string,
  { name, description, body = '' }: { name: string; description: string; body?: string },
): number {
  const fields = [name, description, body].map((text) => [...new Set(tokenize(text))].map(stemmer));
  const weightOf = (word: string): number =>
    [4, 2, 1].find((_, at) => fields[at]?.some((own) => own === word || (word.length > 3 && own.startsWith(word)))) ??
    0;
  return tokenize(query)
    .filter((word) => !isStopWord(word))
    .map(stemmer)
    .reduce((sum, word) => sum + weightOf(word), 0);
}

export const searchSkills = defineOperation(
  z.strictObject({
    query: z.string().trim().min(1),
    taps: z.boolean().default(true).describe('Look in the taps too'),
    refresh: z.boolean().default(false).describe('Fetch the taps even if that was done today'),
    limit: z.int().min(1).default(20),
    project: projectField,
  }),
  async (
    vault,
    { query, taps, refresh, limit, project },
  ): Promise<{ skills: { name: string; description: string; path: string; origin: string }[]; warnings: string[] }> => {
    const remote = taps ? await skillsInTaps(vault, refresh) : { skills: [], warnings: [] };
    const scored = [
      ...definitionsOf(vault.root, 'skill', project),
      ...foreignDefinitions(vault.root, 'skill'),
      ...remote.skills,
    ].map((skill) => ({
      skill,
      score: scoreOf(query, skill),
    }));
    const best = scored
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score)
      .slice(0, limit);
    return {
      skills: best.map(({ skill: { name, description, path, origin } }) => ({ name, description, path, origin })),
      warnings: remote.warnings,
    };
  },
);
