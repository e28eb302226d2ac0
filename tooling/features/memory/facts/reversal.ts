// How a later statement bears on an earlier one.
import { type Claim, type Statement, statementOf, termsOf } from './claims.js';
import { RIVALS } from './tools.js';

export type Relation = 'same' | 'reverses' | 'differs' | null;

const MAX_CACHED = 20_000;
/** A claim of so many terms is still the same with one more. */
const LONG_CLAIM = 5;
const LIMITING = new Set(termsOf('without unless except before after outside'));

const cache = new Map<string, Statement>();
let rivals: Map<string, string[]> | undefined;

function parsed(text: string): Statement {
  const known = cache.get(text);
  if (known) return known;
  if (cache.size >= MAX_CACHED) cache.clear();
  const statement = statementOf(text);
  cache.set(text, statement);
  return statement;
}

const areEqual = (one: string[], other: string[]): boolean =>
  one.length === other.length && one.every((term, at) => term === other[at]);
const isAmong = (some: string[], all: string[]): boolean => some.every((term) => all.includes(term));
const overlap = (one: string[], other: string[]): boolean => one.some((term) => other.includes(term));
const without = (all: string[], some: string[]): string[] => all.filter((term) => !some.includes(term));
const allTerms = ({ subject, within }: Claim): string[] => [...subject, ...within];

function saysTheSame(one: Claim, other: Claim, isValue: (term: string) => boolean): boolean {
  if (one.isWithdrawal !== other.isWithdrawal) return false;
  if (one.isFor !== other.isFor || one.subject[0] !== other.subject[0]) return false;
  const [short = [], long = []] = [allTerms(one), allTerms(other)].sort((a, b) => a.length - b.length);
  if (areEqual(short, long)) return true;
  const [extra, ...more] = without(long, short);
  if (extra === undefined || more.length > 0 || short.length < LONG_CLAIM) return false;
  return !isValue(extra) && !LIMITING.has(extra) && areEqual(short, without(long, [extra]));
}

/** A ban undoes a narrower order, but a general order does not plainly lift a narrower ban. */
function undoes(later: Claim, earlier: Claim): boolean {
  if (later.isWithdrawal !== earlier.isWithdrawal) return areEqual(allTerms(later), allTerms(earlier));
  if (later.isFor === earlier.isFor || !areEqual(later.subject, earlier.subject)) return false;
  const coversIt = !later.isFor && later.within.length === 0;
  return coversIt || areEqual(later.within, earlier.within);
}

/** Nothing of the earlier may be left standing, since all of it will be hidden. */
function reverses(later: Statement, earlier: Statement): boolean {
  const standing = earlier.claims.filter((old) => !later.claims.some((claim) => undoes(claim, old)));
  if (!later.isFirm || standing.length === earlier.claims.length) return false;
  // "Don't use mocks. Use mocks in unit tests" takes back with one hand what the other gave.
  const isRestated = (old: Claim): boolean =>
    later.claims.some(
      (claim) => claim.isFor === old.isFor && !undoes(claim, old) && areEqual(claim.subject, old.subject),
    );
  if (earlier.claims.some((old) => !standing.includes(old) && isRestated(old))) return false;
  // Of "use pnpm, not npm", the rejected half goes with the choice.
  const [rest] = standing;
  if (!rest) return true;
  const isOneChoice = earlier.claims.length === 2 && earlier.claims.every(({ isChoice }) => isChoice);
  return isOneChoice && !rest.isFor && earlier.claims.some(({ isFor }) => isFor);
}

function rivalsByTerm(): Map<string, string[]> {
  const byTerm = new Map<string, string[]>();
  for (const names of RIVALS) {
    const terms = names.map((name) => termsOf(name)[0] ?? name);
    for (const term of terms) byTerm.set(term, [...(byTerm.get(term) ?? []), ...terms]);
  }
  return byTerm;
}

function areRivals(one: string[], other: string[]): boolean {
  rivals ??= rivalsByTerm();
  return one.some((term) => overlap(rivals?.get(term) ?? [], other));
}

function mayConflict(one: Claim, other: Claim, isValue: (term: string) => boolean): boolean {
  const [ours, theirs] = [allTerms(one), allTerms(other)];
  if (one.isWithdrawal !== other.isWithdrawal) return isAmong(ours, theirs) || isAmong(theirs, ours);
  const mayMeet = isAmong(one.within, other.within) || isAmong(other.within, one.within);
  if (one.isFor !== other.isFor)
    return mayMeet && (isAmong(one.subject, other.subject) || isAmong(other.subject, one.subject));
  if (!one.isFor) return false;
  const [onlyOurs, onlyTheirs] = [without(ours, theirs), without(theirs, ours)];
  if (onlyOurs.length === 0 || onlyTheirs.length === 0) return false;
  if (mayMeet && areRivals(onlyOurs, onlyTheirs)) return true;
  if (one.isChoice && other.isChoice && one.within.length > 0 && areEqual(one.within, other.within)) return true;
  // The same words around another name or number.
  const differInOne = onlyOurs.length === 1 && onlyTheirs.length === 1 && ours.length > 1;
  const swapped = [...onlyOurs, ...onlyTheirs];
  return differInOne && (swapped.every(isValue) || areRivals(onlyOurs, onlyTheirs));
}

/**
 * `same`: one statement, in nearly the same words. `reverses`: the later plainly undoes the earlier, which may then be
 * hidden. `differs`: they have one subject and may conflict. Otherwise they are unrelated or compatible.
 */
export function relationOf(later: string, earlier: string): Relation {
  if (later === earlier) return 'same';
  const [now, then] = [parsed(later), parsed(earlier)];
  if (now.claims.length === 0 || then.claims.length === 0) return null;
  const isValue = (term: string): boolean => now.values.has(term) || then.values.has(term);
  const repeats = (one: Statement, other: Statement): boolean =>
    one.claims.every((claim) => other.claims.some((old) => saysTheSame(claim, old, isValue)));
  if (now.isFirm === then.isFirm && repeats(now, then) && repeats(then, now)) return 'same';
  if (reverses(now, then)) return 'reverses';
  return now.claims.some((claim) => then.claims.some((old) => mayConflict(claim, old, isValue))) ? 'differs' : null;
}
