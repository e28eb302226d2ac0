import * as z from 'zod';
import { variableField } from '../../fields.js';

const serverSchema = z.union(
  [
    z.strictObject({
      command: z.string().min(1).describe('The program of a server that speaks over standard input and output.'),
      args: z.array(z.coerce.string()).default([]).describe("That program's arguments."),
      env: z.array(variableField).default([]).describe('The names of the environment variables that it is given.'),
    }),
    z.strictObject({
      url: z.url({ protocol: /^https?$/ }).describe('The address of a server that speaks HTTP, in place of `command`.'),
      key_env: variableField.optional().describe('The environment variable that holds its bearer token.'),
    }),
  ],
  'expected command, args and env, which lists names and never the key itself; or url and key_env',
);
export type McpServer = z.output<typeof serverSchema>;

export const mcpServersSection = z.record(z.string(), serverSchema).default({});
