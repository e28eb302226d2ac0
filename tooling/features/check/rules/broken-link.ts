import type { Rule } from '../rule.js';

export const brokenLink: Rule = {
  name: 'broken-link',
  severity: 'warning',
  check: ({ path, note }, { links }) =>
    (note?.links ?? [])
      .filter((link) => links.resolve(path, link) === null)
      .map(({ line, target }) => ({ line, message: `nothing in the vault is called "${target}"` })),
};
