import * as z from 'zod';
import { defineOperation } from '../../core/operation.js';
import { definitionsOf, findDefinition, projectField } from './catalog.js';
import { licenceOf } from './importing/licence.js';
import { editedFiles, readProvenance } from './importing/provenance.js';
import { filesOf, isScript } from './package.js';
import { type Flag, scanFiles } from './scan.js';
import { isCleared } from './trust.js';

export interface Audit {
  skills: {
    name: string;
    path: string;
    flags: Flag[];
    warnings: string[];
    license: string | null;
    source: string | null;
    /** The files that differ from what was imported. */
    edited: string[];
    scripts: string[];
    trusted: boolean;
  }[];
}

export const auditSkills = defineOperation(
  z.strictObject({ names: z.array(z.string().min(1)).default([]), project: projectField }),
  async ({ root }, { names, project }): Promise<Audit> => {
    const chosen =
      names.length > 0
        ? names.map((name) => findDefinition(root, 'skill', name, project))
        : definitionsOf(root, 'skill', project);
    const skills = chosen.map((skill) => {
      const files = filesOf(skill);
      const provenance = readProvenance(skill);
      return {
        name: skill.id,
        path: skill.path,
        flags: scanFiles(files),
        warnings: skill.warnings,
        license: licenceOf(skill.properties, files),
        source: provenance?.source ?? null,
        edited: provenance ? editedFiles(provenance, files) : [],
        scripts: files.filter(isScript).map(({ path }) => path),
        trusted: isCleared(root, skill, files),
      };
    });
    return { skills };
  },
);
