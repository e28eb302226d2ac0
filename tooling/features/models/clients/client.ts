import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type * as z from 'zod';
import { parseJson } from '../../../core/text/json.js';

/** One run of a client. */
export interface Call {
  program: string;
  model: string | undefined;
  /** Empty, and the client's working folder. */
  folder: string;
  /** For the files that this run needs. It is removed afterwards. */
  scratch: string;
  /** Holds `SYSTEM`. */
  systemFile: string;
}

export interface Launch {
  args: string[];
  /** Undefined removes a variable. */
  env: NodeJS.ProcessEnv;
}

export interface Reply {
  text?: string;
  /** Where the client reports them. */
  tokens?: number;
  error?: string;
}

/** How to have a coding agent answer one prompt on standard input, with no tools, servers, hooks or saved session. */
export interface HeadlessClient {
  program: string;
  launch(call: Call): Launch | Promise<Launch>;
  read(stdout: string, stderr: string): Reply;
}

/** Replaces a client's own long prompt. The real instructions go on standard input, where no client expands a placeholder. */
export const SYSTEM = 'You have no tools. Do what the instructions at the start of the message say, in one answer.';

const LOOK_UP = { timeout: 60_000, killSignal: 'SIGKILL', maxBuffer: 64 * 1024 * 1024, windowsHide: true } as const;

/** Asks a client how it is set up. Without the answer its tools cannot be turned off, so a failure stops the call. */
export async function lookUp<Value>(
  { program, folder }: Call,
  { args, env }: Launch,
  schema: z.ZodType<Value>,
): Promise<Value> {
  const running = promisify(execFile)(program, args, {
    ...LOOK_UP,
    cwd: folder,
    env: { ...process.env, ...env, PWD: folder },
  });
  running.child.stdin?.end();
  const parsed = schema.safeParse(parseJson((await running).stdout));
  if (!parsed.success) throw new Error(`its answer to \`${args.slice(0, 2).join(' ')}\` could not be read`);
  return parsed.data;
}

/** The lines of JSON that fit the schema. */
export const eventsIn = <Event>(output: string, schema: z.ZodType<Event>): Event[] =>
  output.split('\n').flatMap((line) => schema.safeParse(parseJson(line)).data ?? []);

export const sum = (counts: readonly (number | undefined)[]): number =>
  counts.reduce((total: number, count = 0) => total + count, 0);
