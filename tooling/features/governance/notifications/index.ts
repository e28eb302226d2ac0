export { deliverDue } from './deliver.js';
export { SEVERITIES } from './notice.js';
export { type News, notify, resolveAlert } from './notify.js';
export { acknowledge, addChannel, flushOutbox, type NotifyStatus, notifyStatus, testChannels } from './operations.js';
export { trustableChannels } from './settings.js';
