export { announceBlocked } from './alerts.js';
export { syncAndAlert } from './sync.js';
