const ENTRY_HEADING = /^## (\d\d?):(\d\d)(?::(\d\d))?(?: ?([ap])\.?m\b)?/i;

/** The time of day that heads an entry of a daily note, in seconds. Null for any other text. */
export function entrySeconds(heading: string): number | null {
  const [, hours, minutes, seconds = 0, half] = ENTRY_HEADING.exec(heading) ?? [];
  if (hours === undefined) return null;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return hour * 3600 + Number(minutes) * 60 + Number(seconds);
}
