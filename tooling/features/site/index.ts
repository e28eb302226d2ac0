export type { BuildReport } from './build.js';
export { CONTENT_SECURITY_POLICY, type Resource, Site } from './site.js';
