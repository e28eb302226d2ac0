import type * as z from 'zod';
import type { Token } from '../../../features/governance/tokens/index.js';
import { callTool } from '../../mcp/call.js';
import type { Connection, Tool } from '../../mcp/tool.js';
import { listingOf, type OperationName } from '../../operations/list.js';

/** `{name}` in the path, the query of a GET, and the JSON body of any other request together make its input. */
export interface Route<Input extends z.ZodObject = z.ZodObject> {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH';
  path: string;
  /** The operation that it offers. */
  operation: OperationName;
  summary: string;
  /** `local` needs no token on loopback. */
  role: Token['role'] | 'local';
  /** A token that is kept to a room may use it too. */
  keepsToRoom?: boolean;
  input: Input;
  output: z.ZodType;
  run(connection: Connection, input: z.input<Input>): Promise<unknown>;
}

export function defineRoute<Input extends z.ZodObject>(route: Omit<Route<Input>, 'summary'>): Route {
  return { ...route, summary: listingOf(route.operation).description } as unknown as Route;
}

export function toolRoute(method: Route['method'], path: string, tool: Tool): Route {
  const { title: summary, operation, input, output, onlyReads, needsWholeVault } = tool;
  return {
    method,
    path,
    operation,
    summary,
    input,
    output,
    role: onlyReads ? 'local' : 'agent',
    keepsToRoom: !needsWholeVault,
    run: (connection, given) => callTool(tool, connection, given),
  };
}
