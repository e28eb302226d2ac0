import type { ToolAnnotations } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod';
import { toCairnError } from '../../core/errors.js';
import type { Vault } from '../../core/vault/vault.js';
import type { Caller } from '../../features/governance/approvals/index.js';
import { listingOf, type OperationName } from '../operations/list.js';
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

interface Definition<Input extends z.ZodObject, Output extends z.ZodObject> {
  name: string;
  /** The operation that it offers, which says whether it reads, writes or overwrites. */
  operation: OperationName;
  title: string;
  /** What it does, and when to use it. */
  description: string;
  input: Input;
  /** Fields that it does not name are dropped from the result. */
  output: Output;
  hints?: Pick<ToolAnnotations, 'idempotentHint' | 'openWorldHint'>;
  /** It cannot be kept to one room. */
  needsWholeVault?: boolean;
  /** The files or folders of the vault that it would change. */
  touches?(connection: Connection, input: z.output<Input>): Promise<string[]> | string[];
  /** Whether this call would replace or archive something, where that depends on the input. */
  overwrites?(connection: Connection, input: z.output<Input>): Promise<boolean> | boolean;
  run(connection: Connection, input: z.output<Input>): Promise<z.input<Output>>;
}

export interface Tool extends Definition<z.ZodObject, z.ZodObject> {
  onlyReads: boolean;
  annotations: ToolAnnotations;
  overwrites(connection: Connection, input: Record<string, unknown>): Promise<boolean> | boolean;
}

export function defineTool<Input extends z.ZodObject, Output extends z.ZodObject>(
  definition: Definition<Input, Output>,
): Tool {
  const { effect } = listingOf(definition.operation);
  const onlyReads = effect === 'reads';
  const ofWriting = !onlyReads && { destructiveHint: effect === 'overwrites', idempotentHint: false };
  const annotations = { readOnlyHint: onlyReads, ...ofWriting, openWorldHint: false, ...definition.hints };
  return { overwrites: () => effect === 'overwrites', ...definition, onlyReads, annotations } as unknown as Tool;
}

export function isOpenTo({ readOnly, room }: Connection, { onlyReads, needsWholeVault }: Tool): boolean {
  return !(readOnly && !onlyReads) && !(room !== undefined && needsWholeVault);
}

export function errorForModel(thrown: unknown): string {
  const { code, forAgent } = toCairnError(thrown);
  return `${code}: ${forAgent}`;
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
