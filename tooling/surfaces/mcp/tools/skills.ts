import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { clip } from '../../../core/text/lines.js';
import * as skills from '../../../features/skills/index.js';
import { runOperation } from '../../operations/run.js';
import { defineTool, nextOffset, pageFields, pageOf } from '../tool.js';

const PAGE_CHARS = 20_000;

export const listSkills = defineTool({
  name: 'list_skills',
  operation: 'skills',
  title: 'Find skills',
  description:
    "Finds the person's skills: instructions for a kind of task. With no argument it gives the categories, and with a category or a query the names and descriptions. Use it before a task that may have a known procedure, and then view_skill.",
  input: z.strictObject({
    category: z.string().optional(),
    query: z.string().min(1).optional(),
    ...pageFields(30, 100),
  }),
  output: z.object({
    categories: z.array(z.object({ name: z.string(), skills: z.number() })).optional(),
    skills: z.array(z.object({ name: z.string(), description: z.string(), origin: z.string() })).optional(),
    nextOffset,
  }),
  needsWholeVault: true,
  async run({ vault, folder: project = null }, { category, query, ...page }) {
    const all = (await runOperation(vault, 'skills', { category, project })).skills;
    if (all.length === 0)
      throw new CairnError('not-found', `There is no category ${category}. Call again with no argument to list them.`);
    if (category === undefined && query === undefined) {
      const names = [...new Set(all.map((skill) => skill.category))].sort();
      const { items: categories, ...more } = pageOf(
        names.map((name) => ({ name, skills: all.filter((skill) => skill.category === name).length })),
        page,
      );
      return { categories, ...more };
    }
    const found = query
      ? (await runOperation(vault, 'searchSkills', { query, project, taps: false, limit: 500 })).skills.filter(
          ({ path }) => all.some((skill) => skill.path === path),
        )
      : all;
    const { items, ...more } = pageOf(found, page);
    return {
      skills: items.map(({ name, description, origin }) => ({ name, description: clip(description, 1024), origin })),
      ...more,
    };
  },
});

export const viewSkill = defineTool({
  name: 'view_skill',
  operation: 'skill',
  title: 'Load a skill',
  description:
    "Gives a skill's instructions and the names of its files, or with `file` one of those. Use it when a skill's description fits the task, and load a file only when the instructions send you to it.",
  input: skills.showSkill.input
    .pick({ name: true, file: true })
    .extend({ offset: z.int().min(0).default(0).describe('The nextOffset of the answer before') }),
  output: z.object({
    name: z.string(),
    body: z.string(),
    files: z.array(z.string()),
    trusted: z.boolean().describe('If false, do not run its scripts or commands'),
    nextOffset,
  }),
  needsWholeVault: true,
  async run({ vault, folder: project = null }, { offset, ...input }) {
    const { body, files, ...skill } = await runOperation(vault, 'skill', { ...input, project, onlyTrusted: true });
    const end = offset + PAGE_CHARS + Number(/[\udc00-\udfff]/.test(body.charAt(offset + PAGE_CHARS)));
    return {
      ...skill,
      body: body.slice(offset, end),
      files: files.slice(0, 200),
      ...(end < body.length && { nextOffset: end }),
    };
  },
});

export const manageSkill = defineTool({
  name: 'manage_skill',
  operation: 'manageSkill',
  title: 'Write a skill',
  description:
    'Creates, patches, rewrites or archives a skill or one of its files. Use it to keep a procedure that took effort to work out, or to mend a skill that proved wrong. Prefer patch to edit.',
  input: skills.manageSkill.input,
  output: z.object({ path: z.string(), archived: z.string().optional() }),
  touches: ({ vault }, input) => skills.pathsTouchedBy(vault.root, input),
  needsWholeVault: true,
  run: ({ vault }, input) => runOperation(vault, 'manageSkill', input),
});
