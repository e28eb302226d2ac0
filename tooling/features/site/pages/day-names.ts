const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

export const monthName = (day: string): string => `${MONTHS[Number(day.slice(5, 7)) - 1]} ${day.slice(0, 4)}`;
export const longDay = (day: string): string => `${Number(day.slice(8, 10))} ${monthName(day)}`;
export const dayWithWeekday = (day: string): string => `${WEEKDAYS[new Date(day).getUTCDay()]}, ${longDay(day)}`;
