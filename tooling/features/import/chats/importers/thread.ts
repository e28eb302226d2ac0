import { splitHandover } from '../../../../core/conversation/handed-over.js';
import type { Branch, SystemKind, Threads } from '../../../../core/conversation/model.js';
import { isRequest } from '../../../../core/conversation/work.js';
import type { SourceAttachment, SourceMessage } from '../conversation.js';
import { describeCall } from './tool-text.js';

export interface ToolResult {
  text: string;
  failed?: boolean | null;
  attachments?: SourceAttachment[];
  /** For a result whose call was not seen. */
  name?: string | null;
}

/** Collects one line of messages. It pairs tool results with their calls, and gives reasoning to what follows it. */
export class Thread {
  /** Set these before adding what they apply to. */
  time: string | null = null;
  model: string | null | undefined;
  private readonly messages: SourceMessage[] = [];
  private readonly calls = new Map<string, SourceMessage>();
  private thoughts: string[] = [];

  /** In a subagent's thread the prompts come from another agent, not from the person. */
  constructor(private readonly isSubagent = false) {}

  get length(): number {
    return this.messages.length;
  }

  user(prompt: string, attachments: SourceAttachment[] = []): void {
    const { typed: text, notice } = splitHandover(prompt);
    this.system('notice', notice);
    if (text.trim() === '' && attachments.length === 0) return;
    this.endThought();
    const speaker = this.isSubagent ? ({ role: 'system', kind: 'task' } as const) : ({ role: 'user' } as const);
    this.messages.push({ ...speaker, text, time: this.time, attachments });
  }

  /** With `continues`, the text joins an answer that stands directly before it. */
  assistant(text: string, { continues = false, attachments = [] as SourceAttachment[] } = {}): void {
    if (text.trim() === '' && attachments.length === 0) return;
    const last = this.messages.at(-1);
    if (continues && last?.role === 'assistant' && this.thoughts.length === 0) {
      last.text = [last.text.trimEnd(), text].filter(Boolean).join('\n\n');
      last.attachments?.push(...attachments);
    } else {
      this.fromModel({ role: 'assistant', text, attachments });
    }
  }

  system(kind: SystemKind, text: string | null | undefined): void {
    if (text?.trim()) this.messages.push({ role: 'system', kind, text, time: this.time });
  }

  /** Records that the client broke the turn off, and why. */
  stop(reason: string | null | undefined): void {
    const last = this.messages.at(-1);
    if (last && reason) last.stopped = reason;
  }

  /** Gives the latest call of this tool the files that it turned out to change. */
  changedBy(name: string, files: readonly string[]): void {
    const tool = this.messages.findLast((message) => message.tool?.name === name)?.tool;
    if (tool && files.length > 0) tool.files = [...new Set([...(tool.files ?? []), ...files])];
  }

  think(text: string | null | undefined): void {
    if (text?.trim()) this.thoughts.push(text.trim());
  }

  call(id: string | null | undefined, name: string | null | undefined, input: unknown): void {
    this.calls.set(
      id ?? '',
      this.fromModel({ role: 'tool', text: '', tool: describeCall(name || 'tool', input), attachments: [] }),
    );
  }

  hasCall(id: string | null | undefined): boolean {
    return this.calls.has(id ?? '');
  }

  /** Without an id, the result belongs to the latest call that had none. */
  result(id: string | null | undefined, { text, failed, attachments = [], name }: ToolResult): void {
    if (!this.hasCall(id)) {
      if (text.trim() === '' && attachments.length === 0) return;
      this.call(id, name, undefined);
    }
    const call = this.calls.get(id ?? '');
    if (!call?.tool) return;
    call.text = [call.text, text].filter(Boolean).join('\n\n');
    call.attachments?.push(...attachments);
    if (failed) call.tool.failed = true;
  }

  /** A call that comes together with its result. */
  tool(name: string | null | undefined, input: unknown, result: ToolResult): void {
    this.call(null, name, input);
    this.result(null, result);
  }

  /** Later results without an id belong to no earlier call. */
  forgetUnnamedCall(): void {
    this.calls.delete('');
  }

  /** Takes back the last prompts and all that followed them. */
  withdraw(prompts: number): Branch<SourceMessage> {
    const starts = this.finish().flatMap((message, at) => (isRequest(message) ? [at] : []));
    const after = prompts > 0 ? (starts.slice(-prompts)[0] ?? 0) : this.length;
    return { kind: 'abandoned', after, messages: this.messages.splice(after) };
  }

  finish(): SourceMessage[] {
    this.endThought();
    return this.messages;
  }

  private endThought(): void {
    if (this.thoughts.length > 0) this.fromModel({ role: 'assistant', text: '' });
  }

  private fromModel(fields: Omit<SourceMessage, 'time'>): SourceMessage {
    const message = {
      ...fields,
      time: this.time,
      model: this.model ?? undefined,
      reasoning: this.thoughts.join('\n\n') || undefined,
    };
    this.thoughts = [];
    this.messages.push(message);
    return message;
  }
}

export interface TreeNode {
  id: string;
  parent: string | null | undefined;
}

/**
 * Splits a tree of turns into the path that ends at `leaf` and the branches off it. No node is lost, even when
 * parents are missing or form a cycle.
 */
export function threadsOfTree<Node extends TreeNode>(
  nodes: readonly Node[],
  leaf: Node | undefined,
  add: (thread: Thread, node: Node) => void,
  isSubagent = false,
): Threads<SourceMessage> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  /** For each node that has its place: how much of the main thread comes before what follows it. */
  const placed = new Map<Node, number>();
  const walk = (end: Node | undefined, isMain: boolean): { after: number; messages: SourceMessage[] } => {
    const path: Node[] = [];
    let node = end;
    for (; node && !placed.has(node); node = byId.get(node.parent ?? '')) {
      placed.set(node, 0);
      path.push(node);
    }
    const after = (node && placed.get(node)) ?? 0;
    const thread = new Thread(isSubagent);
    for (const step of path.reverse()) {
      add(thread, step);
      placed.set(step, isMain ? thread.length : after);
    }
    return { after, messages: thread.finish() };
  };

  const { messages } = walk(leaf, true);
  const branches = [...leavesOf(nodes), ...nodes].flatMap((node) => (placed.has(node) ? [] : [walk(node, false)]));
  const kept = branches.filter((branch) => branch.messages.length > 0).sort((a, b) => a.after - b.after);
  return { messages, branches: kept.map((branch) => ({ kind: 'abandoned', ...branch })) };
}

function leavesOf<Node extends TreeNode>(nodes: readonly Node[]): Node[] {
  const parents = new Set(nodes.map((node) => node.parent));
  return nodes.filter((node) => !parents.has(node.id));
}

/** The node that the source names as current, else the newest leaf. */
export function currentLeaf<Node extends TreeNode>(
  nodes: readonly Node[],
  named: string | null | undefined,
  timeOf: (node: Node) => string | null | undefined,
): Node | undefined {
  const leaves = leavesOf(nodes);
  const newer = (best: Node | undefined, node: Node): Node =>
    best && (timeOf(best) ?? '') > (timeOf(node) ?? '') ? best : node;
  return nodes.find((node) => node.id === named) ?? (leaves.length > 0 ? leaves : nodes).reduce(newer, undefined);
}
