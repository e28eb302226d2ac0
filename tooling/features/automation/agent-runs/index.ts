export { type Answer, answerQuestion, askSchema } from './answer.js';
export type { RunEvent } from './loop.js';
export { type RunReport, resumeAgent, runAgent, runSchema } from './run.js';
export { trustableServers } from './servers.js';
export type { Host } from './team.js';
export { type AgentTool, jsonSchemaOf, type Workplace } from './tool.js';
