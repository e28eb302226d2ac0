import { serveTasks } from '../../../core/worker-pool.js';
import { renderMarkdown } from './render.js';

serveTasks(renderMarkdown);
