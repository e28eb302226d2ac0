export type { RunEvent } from './loop.js';
export type { RunReport } from './run.js';
export { trustableServers } from './servers.js';
export type { Host } from './team.js';
export { type AgentTool, jsonSchemaOf, type Workplace } from './tool.js';
