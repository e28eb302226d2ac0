import { expect, test } from 'vitest';
import { sha256 } from '../../../tooling/core/hash.js';
import { factPath } from '../../../tooling/core/note/fact.js';

test("a fact's name tells nothing of its password", () => {
  expect(factPath('Use mysql -pzq7k01vlx')).toBe(factPath('Use mysql -pother123'));
});

test('a fact without a secret is named from its whole text', () => {
  expect(factPath('Use tabs')).toBe(`facts/use-tabs-${sha256('Use tabs').slice(0, 8)}.md`);
});
