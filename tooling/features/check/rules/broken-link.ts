import type { Rule } from '../rule.js';

export const brokenLink: Rule = {
  name: 'broken-link',
  checkAmong: ({ path, links }, others) =>
    links
      .filter((link) => !others.leadsSomewhere(path, link))
      .map(({ line, target }) => ({ line, message: `nothing in the vault is called "${target}"` })),
};
