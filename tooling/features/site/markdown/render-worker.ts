import { serveTasks } from '../../../core/worker-pool.js';
import { renderNote } from './render.js';
import type { RenderTask } from './rendered.js';
import { sanitizeSvg } from './svg.js';

// The answer is text, since that is what the cache keeps.
serveTasks((task: RenderTask): string => ('svg' in task ? sanitizeSvg(task.svg) : JSON.stringify(renderNote(task))));
