export { type Agent, agentOf, loadAgent } from './agent.js';
export { composePrompt, instructionsOf } from './compose.js';
export { attachAgent, createAgent, detachAgent, listAgents, type ShownAgent, showAgent } from './operations.js';
