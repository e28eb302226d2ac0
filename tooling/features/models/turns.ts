// A conversation with tools, in a form that can be stored and that needs no SDK.
import * as z from 'zod';

const callSchema = z.object({
  id: z.string(),
  name: z.string(),
  input: z.unknown(),
  /** What the provider wants back with the call. */
  metadata: z.unknown().optional(),
  result: z.object({ text: z.string(), failed: z.boolean() }).optional(),
});
export type ToolUse = z.output<typeof callSchema>;

export const turnSchema = z.object({ text: z.string(), calls: z.array(callSchema), time: z.string() });
export type Turn = z.output<typeof turnSchema>;

export interface TurnRequest {
  system: string;
  prompt: string;
  turns: readonly Turn[];
  /** Each schema is JSON Schema. */
  tools: readonly { name: string; description: string; schema: object }[];
  maxOutputTokens: number;
  signal: AbortSignal;
  /** With this, the answer is streamed. */
  onText?: (text: string) => void;
}

export interface TurnAnswer {
  turn: Turn;
  tokens: { input: number; output: number };
  /** It ran into `maxOutputTokens`. */
  isCut: boolean;
}

/** Some local models put their reasoning before the answer. */
export const withoutThinking = (text: string): string => text.split('</think>').at(-1)?.trim() ?? '';

export interface Request {
  system: string;
  prompt: string;
  maxOutputTokens: number;
}
