export { buildContext, type Context, standingContext } from './context.js';
export { remindersFor } from './reminders.js';
