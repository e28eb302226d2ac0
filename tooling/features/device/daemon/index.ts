export { type DaemonStatus, daemonStatus, startDaemon, stopDaemon } from './daemon.js';
export { installDaemon } from './service.js';
