import { splitVault } from '../../../../core/note/link.js';
import type { Rule } from '../rule.js';

/** A link such as `[[team:Note]]` is left to `cairn check`, since not every device or server has every vault. */
export const brokenLink: Rule = {
  name: 'broken-link',
  checkAmong: ({ path, links }, others) =>
    links
      .filter((link) => !others.leadsSomewhere(path, link) && !splitVault(link.target))
      .map(({ line, target }) => ({ line, message: `nothing in the vault is called "${target}"` })),
};
