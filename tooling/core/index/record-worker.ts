import { serveTasks } from '../worker-pool.js';
import { readRecords } from './record.js';

serveTasks(readRecords);
