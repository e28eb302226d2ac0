import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import { createServer } from './server.js';
import type { Connection } from './tool.js';

/** Answers one request. No session is kept, so a restart of the server costs a client nothing. */
export async function answerOverHttp(request: Request, connection: Connection): Promise<Response> {
  const server = createServer(connection);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request);
  } finally {
    await server.close();
  }
}
