// How a new statement stands to those that are believed.
import { factKey } from '../../../core/note/fact.js';
import { foldName } from '../../../core/text/fold.js';
import { relationOf } from './reversal.js';
import type { StoredFact } from './store.js';

export type Statement = Pick<StoredFact, 'text' | 'created' | 'projectKeys' | 'isPersons' | 'pinned' | 'category'> &
  Partial<Pick<StoredFact, 'isNote' | 'sources' | 'projects'>>;

/** A bare name, as the release before stored it, stands for any project of that name. */
const reaches = (a: Statement, { projectKeys, projects = [] }: Statement): boolean =>
  a.projectKeys.some((key) => projectKeys.includes(key) || projects.some((name) => foldName(name) === key));
const shareProject = (a: Statement, b: Statement): boolean => reaches(a, b) || reaches(b, a);

/** Some project is given both. */
export const meet = (a: Statement, b: Statement): boolean =>
  a.projectKeys.length === 0 || b.projectKeys.length === 0 || shareProject(a, b);

export const conflicts = (later: Statement, earlier: Statement): boolean =>
  meet(later, earlier) && /^(?:reverses|differs)$/.test(relationOf(later.text, earlier.text) ?? '');

/** The known statement with the same words that a new one joins. The person's word in one project and an agent's in another stay apart. */
export function twinOf<Known extends Statement & { key: string }>(
  statement: Statement,
  believed: readonly Known[],
): Known | undefined {
  const key = factKey(statement.text);
  const alike = believed.filter((other) => other.key === key);
  return (
    alike.find((other) => meet(statement, other)) ?? alike.find(({ isPersons }) => isPersons === statement.isPersons)
  );
}

/** The person goes back to `twin` after having said something else. */
export const goesBack = (statement: Statement, twin: Statement, believed: readonly Statement[]): boolean =>
  statement.isPersons &&
  statement.created > twin.created &&
  believed.some((other) => other !== twin && other.created >= twin.created && conflicts(statement, other));

/** What one project says ends nothing that holds everywhere, and an agent's note does not end the person's word. */
export function replaces(later: Statement, earlier: Statement): boolean {
  const hasSameReach = shareProject(later, earlier) || later.projectKeys.length + earlier.projectKeys.length === 0;
  // A decision that someone wrote by hand may say much more than its first lines.
  const isHandWritten = earlier.isNote && !earlier.sources?.some((source) => source.includes('#message-'));
  const mayEnd = !earlier.pinned && !isHandWritten && (later.isPersons || !earlier.isPersons);
  const areRules = later.category !== 'error' && earlier.category !== 'error';
  return (
    hasSameReach &&
    mayEnd &&
    areRules &&
    earlier.created <= later.created &&
    relationOf(later.text, earlier.text) === 'reverses'
  );
}
