export { buildContext, type Context, standingContext } from './context.js';
export type { SectionReport } from './layout.js';
export { remindersFor } from './reminders.js';
