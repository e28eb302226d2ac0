import type { ToolAnnotations } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod';
import { toCairnError } from '../../core/errors.js';
import type { Vault } from '../../core/vault/vault.js';
import type { Caller } from '../../features/governance/approvals/index.js';
import type { ToolsetName } from './toolset-names.js';

/** What one client is allowed, and what is known of it. */
export interface Connection {
  vault: Vault;
  /** When `vault` is a worktree's copy: the vault itself, which has the policy, the approvals and the jobs. */
  home?: Vault;
  caller: Caller;
  /** It holds an admin's token. */
  isPerson?: boolean;
  readOnly: boolean;
  toolsets: ToolsetName[];
  /** The only room that it may see and change. */
  room: string | undefined;
  /** The folder that the client works in. Unknown over HTTP. */
  folder: string | undefined;
  /** Names its working memory while its session is unknown. */
  id: string;
  /** The session that it was last found to belong to. */
  session?: string;
  /** Each note as this client last saw it, and down to which line it has read that version. */
  seen: Map<string, { version: string; readTo: number | 'end' }>;
}

export const READS: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };
export const writes = ({ destructive = false, idempotent = false }): ToolAnnotations => ({
  readOnlyHint: false,
  destructiveHint: destructive,
  idempotentHint: idempotent,
  openWorldHint: false,
});

interface Definition<Input extends z.ZodObject, Output extends z.ZodObject> {
  name: string;
  title: string;
  /** What it does, and when to use it. */
  description: string;
  input: Input;
  /** Fields that it does not name are dropped from the result. */
  output: Output;
  annotations: ToolAnnotations;
  /** It cannot be kept to one room. */
  needsWholeVault?: boolean;
  /** The files or folders of the vault that it would change. */
  touches?(connection: Connection, input: z.output<Input>): Promise<string[]> | string[];
  run(connection: Connection, input: z.output<Input>): Promise<z.input<Output>>;
}

export type Tool = Definition<z.ZodObject, z.ZodObject>;

export function defineTool<Input extends z.ZodObject, Output extends z.ZodObject>(
  definition: Definition<Input, Output>,
): Tool {
  return definition as unknown as Tool;
}

export function isOpenTo({ readOnly, room }: Connection, { annotations, needsWholeVault }: Tool): boolean {
  return !(readOnly && !annotations.readOnlyHint) && !(room !== undefined && needsWholeVault);
}

/** Messages name the command that a person would use. A model has tools. */
const FOR_MODEL: [RegExp, string][] = [
  [/`cairn (search|facts)`/g, 'the $1 tool'],
  [/`cairn skill list`/g, 'The list_skills tool'],
  [/`cairn query`/g, 'the saved_query tool'],
  [/`cairn room new` makes one\./, 'Choose one of those, or none.'],
];

export function errorForModel(thrown: unknown): string {
  const { code, message } = toCairnError(thrown);
  return `${code}: ${FOR_MODEL.reduce((said, [command, tool]) => said.replace(command, tool), message)}`;
}

export const pageFields = (
  usual: number,
  most: number,
): { limit: z.ZodDefault<z.ZodInt>; offset: z.ZodDefault<z.ZodInt> } => ({
  limit: z.int().min(1).max(most).default(usual),
  offset: z.int().min(0).max(10_000).default(0).describe('The nextOffset of the answer before'),
});

export const nextOffset = z.number().optional().describe('Present when there is more');

export function pageOf<Item>(
  all: readonly Item[],
  { limit, offset }: { limit: number; offset: number },
): { items: Item[]; nextOffset?: number } {
  return {
    items: all.slice(offset, offset + limit),
    ...(all.length > offset + limit && { nextOffset: offset + limit }),
  };
}
