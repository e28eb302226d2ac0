import { asNames } from '../../../../core/note/fields.js';
import { believedFacts } from '../../index.js';
import type { Chore } from '../chore.js';
import { groupsOf } from './duplicates.js';

/** Two devices may each replace one fact by another, which git merges without a conflict. */
export const rivals: Chore = {
  kind: 'rival',
  async find({ index, root }) {
    const facts = await index.read((db) => believedFacts(db, root), { refresh: false });
    const claims = facts.flatMap(({ path, properties }) =>
      asNames([properties.supersedes].flat()).map((older) => ({ path, older })),
    );
    return groupsOf(claims, ({ older }) => older).flatMap(([first, ...others]) =>
      others.map(({ path, older }) => ({
        path,
        target: first?.path,
        message: `replaces ${older}, and so does ${first?.path}; forget the one that is wrong`,
      })),
    );
  },
};
