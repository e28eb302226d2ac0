export { examine } from './examine.js';
export { checkHealth, type Health, healthSchema, recentHealth, watchHealth } from './health.js';
export { SIGNALS } from './signals.js';
export { describePatterns, describeTroubles } from './words.js';
