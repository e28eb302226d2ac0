export { type Agent, agentOf, loadAgent } from './agent.js';
export { composePrompt, instructionsOf } from './compose.js';
export { listAgents, type ShownAgent } from './operations.js';
