import * as z from 'zod';
import { dayField } from '../../core/fields.js';
import { allOf, type Condition, filterCondition, givenFilters } from '../../core/index/catalog.js';
import { startOfDay } from './store.js';

export const sessionFilterFields = {
  provider: z.string().optional(),
  project: z.string().optional().describe("Part of the project's path"),
  room: z.string().optional(),
  tag: z.string().optional(),
  after: dayField.optional().describe('On or after this day'),
  before: dayField.optional().describe('Before this day'),
  tool: z.string().optional().describe('A tool that was used'),
  file: z.string().optional().describe('Part of the path of a file that was read or changed'),
};

export type SessionFilters = z.output<z.ZodObject<typeof sessionFilterFields>>;

export function sessionCondition({
  provider,
  project,
  room,
  tag,
  after,
  before,
  tool,
  file,
}: SessionFilters): Condition {
  const given: [sql: string, value: string | undefined][] = [
    ['provider = lower(?)', provider],
    ['instr(lower(project), lower(?)) > 0', project],
    ['ended >= ?', after && startOfDay(after)],
    ['started < ?', before && startOfDay(before)],
    [`EXISTS (SELECT 1 FROM json_each(profile, '$.tools') WHERE lower(value ->> 'name') = lower(?))`, tool],
    [
      `EXISTS (SELECT 1 FROM json_each(profile, '$.files') WHERE instr(coalesce(project, '') || '/' || value, ?) > 0)`,
      file,
    ],
  ];
  const conditions = given.flatMap(([sql, value]) => (value === undefined ? [] : [{ sql, values: [value] }]));
  return allOf([filterCondition(givenFilters({ room, tag })), ...conditions]);
}
