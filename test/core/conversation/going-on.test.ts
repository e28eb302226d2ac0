import { expect, test } from 'vitest';
import { requestKind } from '../../../tooling/core/conversation/requests.js';

test.each([
  ['finish what Claude started', 'nudge'],
  ['Please complete the work that Claude Code began.', 'nudge'],
  ['pick up where the other agent left off', 'nudge'],
  ["wrap up what Codex didn't finish", 'nudge'],
  ['revert what Claude started', 'work'],
  ['finish what Claude started and add a login page', 'work'],
])('%j is %s', (text, kind) => {
  expect(requestKind(text)).toBe(kind);
});
