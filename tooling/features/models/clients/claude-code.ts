import * as z from 'zod';
import { parseJson } from '../../../core/text/json.js';
import { type HeadlessClient, sum } from './client.js';

const count = z.number().optional();
const resultSchema = z.object({
  type: z.literal('result'),
  is_error: z.boolean().optional(),
  result: z.string().optional(),
  usage: z
    .object({
      input_tokens: count,
      cache_creation_input_tokens: count,
      cache_read_input_tokens: count,
      output_tokens: count,
    })
    .optional(),
});

export const claudeCode: HeadlessClient = {
  program: 'claude',
  launch: ({ model, systemFile }) => ({
    args: [
      '--print',
      // Unlike --bare, this keeps the login.
      '--safe-mode',
      '--tools=',
      '--strict-mcp-config',
      '--disable-slash-commands',
      '--no-session-persistence',
      '--settings={"disableAllHooks":true}',
      `--system-prompt-file=${systemFile}`,
      '--output-format=json',
      ...(model ? [`--model=${model}`] : []),
    ],
    // A hook hands these down, and this run is no part of that session.
    env: { CLAUDECODE: undefined, CLAUDE_CODE_SESSION_ID: undefined, CLAUDE_PROJECT_DIR: undefined },
  }),
  read(stdout) {
    // With its `verbose` setting, it prints every message in a list.
    const [found] = [parseJson(stdout)].flat().flatMap((message) => resultSchema.safeParse(message).data ?? []);
    const tokens = sum(Object.values(found?.usage ?? {}));
    return found?.is_error ? { error: found.result, tokens } : { text: found?.result, tokens };
  },
};
