export { deliverDue } from './deliver.js';
export { notify, resolveAlert } from './notify.js';
export { acknowledge, addChannel, flushOutbox, type NotifyStatus, notifyStatus, testChannels } from './operations.js';
export { trustableChannels } from './settings.js';
