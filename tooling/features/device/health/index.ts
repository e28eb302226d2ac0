export { examine } from './examine.js';
export { checkHealth, type Health, healthSchema, recentHealth, watchHealth } from './health.js';
export { inWords } from './messages.js';
export { SIGNALS } from './signals.js';
