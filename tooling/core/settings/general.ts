// The settings that every command reads. They load at each start, so the larger sections have files of their own.
import * as z from 'zod';

export const FORMAT = 1;

export const patterns = z
  .union(
    [z.array(z.string()), z.string().transform((pattern) => [pattern]), z.null().transform((): string[] => [])],
    'expected a list of patterns',
  )
  .default([]);

// Unknown keys pass: another device may run a newer Cairn with more settings.
export const generalSchema = z.object({
  format: z.coerce
    .number()
    .int()
    .positive()
    .default(FORMAT)
    .describe('A vault of a newer format is refused, untouched.'),
  title: z.coerce.string().optional().describe("The site's name. By default it is the folder's."),
  ignore: patterns.describe('Files to leave out of search and the site, as `.gitignore` patterns. They still sync.'),
  sync: z
    .object({
      auto: z.boolean().default(false).describe('Whether `serve` and `watch` sync by themselves.'),
      quiet_seconds: z.number().positive().default(30).describe('How long edits must pause before they are synced.'),
      poll_seconds: z.number().positive().default(60).describe('How often the remote is asked for changes.'),
    })
    .prefault({}),
  hooks: z
    .object({
      budget: z
        .int()
        .min(0)
        .default(8000)
        .describe('Bytes of context at the start of a session. Claude Code, Codex and Cursor take 10,000 at most.'),
      reminders: z
        .boolean()
        .default(true)
        .describe('Whether a prompt is answered with what the vault knows of its subject.'),
      remember: z
        .boolean()
        .default(true)
        .describe('Whether agents are told to call `remember` when you state something lasting.'),
      archive: z.boolean().default(true).describe('Whether sessions are saved as conversations.'),
      distill: z.boolean().default(true).describe('Whether a saved session is distilled.'),
    })
    .prefault({}),
  serve: z
    .object({
      requests_per_minute: z
        .int()
        .positive()
        .default(600)
        .describe('How many requests one token may make in a minute.'),
    })
    .prefault({}),
  import: z
    .object({
      exclude: patterns.describe(
        'Projects whose conversations are not imported, as `.gitignore` patterns for their folders.',
      ),
    })
    .prefault({}),
});
