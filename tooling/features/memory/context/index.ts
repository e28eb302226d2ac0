export { buildContext, type Context, standingContext, startContext } from './context.js';
export { forgetOldGiven, givenTo } from './given.js';
export { remindersFor } from './reminders.js';
