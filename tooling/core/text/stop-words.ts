const STOP_WORDS = new Set(
  `a about am an and any are as at be been being but by can could d did do does doing for from had has have having he her
  hers him his how i if in into is it its ll m me my of on or our re s she should so some t than that the their them then
  there these they this those to us ve was we were what when where which while who whom whose why will with would you
  your`.split(/\s+/),
);

/** English words too common to say what a note is about. */
export function isStopWord(token: string): boolean {
  return STOP_WORDS.has(token);
}
