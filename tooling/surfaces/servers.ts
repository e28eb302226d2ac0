// The long-running surfaces. They are a bundle of their own, so that their size slows no other command.
export { startServer } from './http/index.js';
export { serveOverStdio } from './mcp/index.js';
