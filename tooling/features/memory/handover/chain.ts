// Follows a piece of work back through the sessions that had it.
import { type WorkState, workOf } from '../../../core/conversation/state/state.js';
import { allOf, type Condition } from '../../../core/index/catalog.js';
import { carryOn, comeBack } from './carry.js';
import { choose, placeOf } from './choose.js';
import { namedBefore, type PastSession, type PastSessions, wasBackAfter } from './sessions.js';

const MAX_CHAIN = 12;
const MAX_VISITS = 4;

const withKey = (key: string): Condition => ({ sql: `provider || ' ' || sessions.id = ?`, values: [key] });

function predecessor(past: PastSessions, within: Condition, session: PastSession): PastSession | undefined {
  const { started, path, state } = session;
  const key = namedBefore(session);
  if (key) return past.select(allOf([within, withKey(key)]))[0];
  if (!state.continues) return undefined;
  const before = { sql: `path != ? AND coalesce(started, '') <= ?`, values: [path, started ?? '9'] };
  return choose(past.select(allOf([within, before])), placeOf(session));
}

/** The session, and those that it carried on from. */
export function chainOf(past: PastSessions, within: Condition, session: PastSession): PastSession[] {
  const chain = [session];
  // An array's loop also visits what is added to it.
  for (const link of chain) {
    const earlier = chain.length < MAX_CHAIN && predecessor(past, within, link);
    if (earlier && !chain.some(({ path }) => path === earlier.path)) chain.push(earlier);
  }
  return chain;
}

/** The sessions that carried this one on before the person came back to it, the oldest first. */
function visitsFrom(past: PastSessions, within: Condition, session: PastSession): PastSession[] {
  const { started, path, state } = session;
  if (!started) return [];
  const between = { sql: 'started > ? AND started < ?', values: [started, new Date(state.times.prompt).toISOString()] };
  return past
    .select(allOf([within, between]))
    .filter((other) => other.state.continues && other.state.substance !== 'none' && wasBackAfter(session, other))
    .slice(0, MAX_VISITS)
    .filter((other) => predecessor(past, within, other)?.path === path)
    .reverse();
}

/** The state that a chain comes to. Its latest session is first. */
export function stateOfChain(
  past: PastSessions,
  within: Condition,
  [session, ...earlier]: [PastSession, ...PastSession[]],
): WorkState {
  const carry = (state: WorkState, link: PastSession): WorkState => carryOn(state, link, past.commandsOf(link));
  const [before, ...rest] = earlier;
  const own = before ? carry(stateOfChain(past, within, [before, ...rest]), session) : workOf(session.state);
  const visits = visitsFrom(past, within, session);
  const last = visits.at(-1);
  return last ? comeBack(own, session, visits.reduce(carry, own), last) : own;
}
