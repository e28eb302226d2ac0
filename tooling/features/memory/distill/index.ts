export { type DistillReport, distill } from './distill.js';
