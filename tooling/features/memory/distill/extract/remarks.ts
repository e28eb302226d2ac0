// Remarks that have the form of a rule or a decision, and are neither. All take `plainly`'s text.
import { anyOf, either } from '../../facts/phrases.js';

const FAULT = anyOf('bug, leak, problem, issue, cause, culprit, crash, error, race, deadlock, regression');
const FAILS = anyOf('fail, crash, leak, hang, break, broke, times? out, stale, empty, slow');
const DIAGNOSES = either(
  String.raw`\b(?:that|this|which|there)(?:'s| is| was| must be) (?:the|our|your) (?:\w+ )?${FAULT}(?:[,.!]|$| here| i )`,
  String.raw`\b(?:(?:that|this|which)(?:'s| is) why|hence|which causes|which explains) (?:\S+ ){0,4}(?:${FAILS}|${FAULT})`,
  String.raw`^we (?:always|never) [^.]{1,120}\bso (?:\S+ ){1,3}${FAILS}`,
  // Here "we" is the code.
  `^we (?:always|never) ${anyOf('call, close, free, await, reset, clear, set, reach, hit, receive, return, catch, handle, unsubscribe, flush, initiali[sz]e, invalidate')} (?:the |\\S+\\(\\))`,
  String.raw`^we (?:always )?(?:use|\w+ to) the wrong `,
);
const NOT_THE_WORK =
  anyOf(`(?:have|grab|get|eat|order|go (?:to|for)) (?:an? |some )?(?:lunch|dinner|breakfast|coffee|pizza|walk|bed),
  take (?:a|the) (?:\\w+ )?(?:break|day off|nap|walk), call it a (?:day|night), go (?:home|out), sleep on it, meet (?:at|on|up),
  for (?:lunch|dinner|breakfast), brb, back in (?:an?|\\d+|ten|five), tomorrow, this (?:morning|afternoon|evening|weekend),
  (?:stop|pause|wait) (?:here|there|a bit)`);
const OF_THE_DAY = either(String.raw`^(?:we|i|let's) .{0,200}\b${NOT_THE_WORK}\b`);

/** "We never free the buffer, that's the leak" says what is wrong, and not what is wanted. */
export const explainsAFault = (plain: string): boolean => DIAGNOSES.test(plain);

/** How the person spends the day is no decision about the work. */
export const isOfTheDay = (plain: string): boolean => OF_THE_DAY.test(plain);
