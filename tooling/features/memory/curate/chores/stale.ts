import { daysBetween, localDay, today } from '../../../../core/text/dates.js';
import { statIfPresent } from '../../../../core/vault/files.js';
import { toDisk } from '../../../../core/vault/paths.js';
import { believedFacts, isAboutPerson, retireFact } from '../../index.js';
import type { Chore, Proposal } from '../chore.js';

/** A fact that was never used falls below this after 100 days. */
const WEAKEST = 0.1;
/** Use is counted on each device, so a fact that has only just arrived here has had no chance. */
const TRIAL_DAYS = 30;

export const stale: Chore = {
  kind: 'stale',
  async find({ index, root }) {
    const facts = await index.read((db) => believedFacts(db, root), { refresh: false });
    return facts
      .filter((fact) => fact.strength < WEAKEST && !isAboutPerson(fact))
      .map(({ path, lastUsed, created }): Proposal => {
        const message = `not used since ${lastUsed ?? created}`;
        const arrived = localDay(statIfPresent(toDisk(root, path))?.mtime ?? new Date());
        return lastUsed === null && daysBetween(arrived, today()) < TRIAL_DAYS
          ? {
              path,
              message: `${message}, but on this device for less than ${TRIAL_DAYS} days; \`cairn forget\` archives it now`,
            }
          : { path, message, apply: (writer) => retireFact(writer, path, today()) };
      });
  },
};
