export { examine } from './examine.js';
export { healthSchema, recentHealth, watchHealth } from './health.js';
export { inWords } from './messages.js';
export { SIGNALS } from './signals.js';
