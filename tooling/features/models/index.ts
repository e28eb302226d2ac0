export { type ModelStatus, modelStatus, setModel, unsetModel } from './configure.js';
export { type EmbedReport, embedVault } from './embed-vault.js';
export { type Endpoint, trustableEndpoints } from './endpoints.js';
export { Models } from './models.js';
export { type ToolUse, type Turn, turnSchema, withoutThinking } from './turns.js';
export { Vectors } from './vectors.js';
