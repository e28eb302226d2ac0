export type { DaemonStatus } from './daemon.js';
