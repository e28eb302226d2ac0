export type { Endpoint } from '../../core/settings/sections/models.js';
export { type ModelStatus, modelStatus } from './configure.js';
export type { EmbedReport } from './embed-vault.js';
export { trustableEndpoints } from './endpoints.js';
export { Models } from './models.js';
export { type ToolUse, type Turn, turnSchema, withoutThinking } from './turns.js';
export { Vectors } from './vectors.js';
