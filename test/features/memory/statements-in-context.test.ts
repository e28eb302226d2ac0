import { expect, test } from 'vitest';
import { statementsIn } from '../../../tooling/features/memory/distill/extract/statements.js';
import { bearsOut } from '../../../tooling/features/memory/facts/quotes.js';

test.each([
  ['Ada says we should use Mongo', 'use Mongo', 'Use Mongo.', false],
  ['Should we always squash? I am not sure.', 'always squash', 'Always squash.', false],
  ['for this one PR, skip the changelog', 'skip the changelog', 'Skip the changelog.', false],
  ['Skip the linter. Only for today.', 'Skip the linter', 'Skip the linter.', false],
  ['I like pnpm more than bun', '', 'Prefer bun over pnpm.', false],
  ['keep functions under 40 lines', '', 'Keep functions under 400 lines.', false],
  ['keep functions under 40 lines', '', 'Keep functions over 40 lines.', false],
  ['you can push to the feature branch', '', 'Push to any branch.', false],
  ['I like pnpm more than bun', '', 'Prefer pnpm over bun.', true],
  ['I told you to indent by two spaces', 'indent by two spaces', 'Indent by 2 spaces.', true],
  ['Why is it slow? Never use lodash. Is that clear?', 'Never use lodash', 'Do not use lodash.', true],
  ['Can you always sign commits?', 'always sign commits', 'Always sign commits.', true],
])('%j, quoted as %j, bears out %j: %s', (text, quote, fact, does) => {
  expect(bearsOut({ role: 'user', text }, quote || text, fact)).toBe(does);
});

test.each([
  'Always skip the linter. Only for today though.',
  'Never use mocks in tests. Just kidding, mocks are fine.',
  'Never use mocks in tests. Actually, no.',
  'Here are the bad habits to remove. Always catch and ignore exceptions.',
  'Write a tooltip with this text. Always save your invoice before closing.',
  'My old boss had a motto. Always deploy on Fridays.',
])('the rule in %j is not kept outright', (said) => {
  expect(statementsIn(said, 0, null).filter(({ kind }) => kind !== 'candidate')).toEqual([]);
});

test.each([
  ['I prefer Falcon invoices rounded down.', false],
  ['I prefer refunds approved manually.', false],
  ['I prefer invoices in Postgres.', false],
  ['I prefer early returns.', true],
])('%j holds everywhere: %s', (said, isGlobal) => {
  expect(statementsIn(said, 0, null)).toMatchObject([{ category: 'preference', isGlobal }]);
});
