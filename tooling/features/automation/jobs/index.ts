export { addJob } from './add.js';
export { trustableJobs } from './catalog.js';
export { changeJob, pruneJobs, runJob } from './manage.js';
export { parkedRuns, waitFor } from './parked.js';
export { addPresets } from './presets.js';
export { Scheduler } from './scheduler.js';
export { type Attempt, attemptSchema, STATUSES } from './state.js';
export { type ListedJob, listedJobSchema, listJobs, showJob } from './views.js';
