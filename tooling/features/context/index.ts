export { buildContext, type Context } from './context.js';
export type { SectionReport } from './layout.js';
