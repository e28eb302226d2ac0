import { isArchived } from '../../../../core/vault/paths.js';
import type { Rule } from '../rule.js';

export const duplicateId: Rule = {
  name: 'duplicate-id',
  checkAmong({ path, id }, others) {
    const twin =
      id === null || isArchived(path)
        ? undefined
        : others.withId(id).find((other) => other !== path && !isArchived(other));
    return twin ? [{ line: 1, message: `${twin} has the id "${id}" too` }] : [];
  },
};
