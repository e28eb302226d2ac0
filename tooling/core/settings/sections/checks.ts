import * as z from 'zod';
import { patterns } from '../general.js';

const LEVELS = ['off', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

/** Every rule that a policy can set, with its default. Only those that guard against real harm block a commit. */
export const DEFAULT_LEVELS = {
  secrets: 'error',
  'conflict-markers': 'error',
  'too-large': 'error',
  locked: 'error',
  frontmatter: 'warning',
  schema: 'warning',
  'broken-link': 'warning',
  'duplicate-id': 'warning',
  'file-name': 'warning',
  'sync-conflict': 'warning',
  encoding: 'warning',
  binary: 'warning',
  'alias-bomb': 'warning',
  'too-deep': 'warning',
  unreadable: 'warning',
} as const satisfies Record<string, Level>;

export type RuleName = keyof typeof DEFAULT_LEVELS;

export const FIELD_KINDS = ['text', 'number', 'boolean', 'date', 'list'] as const;

const level = z
  .preprocess(
    (value) =>
      value === false
        ? 'off'
        : String(value)
            .toLowerCase()
            .replace(/^warn$/, 'warning'),
    z.enum(LEVELS),
  )
  .meta({ description: 'How much a finding of that rule matters. Only an error blocks.', enum: [...LEVELS] });
const typeSchema = z.strictObject({
  required: patterns.describe('The properties that every note of this type must have.'),
  fields: z
    .record(
      z.string(),
      z
        .union([z.enum(FIELD_KINDS), z.array(z.coerce.string())])
        .describe("The property's kind, or a list of the values that it may have."),
    )
    .default({}),
});

// A mistyped key here would leave a rule off, so unknown ones are refused.
export const checksSection = z
  .strictObject({
    rules: z.partialRecord(z.enum(Object.keys(DEFAULT_LEVELS) as RuleName[]), level).default({}),
    max_file_mb: z.number().positive().default(50).describe('The size above which a file is `too-large`.'),
    allowed_secrets: z
      .array(z.coerce.string())
      .default([])
      .describe('The fingerprints of findings that are no secrets.'),
    locked: patterns.describe('Files that no commit may change, as `.gitignore` patterns.'),
    schemas: z.record(z.string(), typeSchema).default({}),
  })
  .prefault({});
