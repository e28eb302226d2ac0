import { createHash } from 'node:crypto';
import { allMessages, type Branch, conversationKey, type Revision } from '../../../../core/conversation/model.js';
import { tellingTitle, UNTITLED } from '../../../../core/conversation/summary.js';
import { isRequest } from '../../../../core/conversation/work.js';
import { sha256 } from '../../../../core/hash.js';
import type { Properties } from '../../../../core/note/properties.js';
import { clip } from '../../../../core/text/lines.js';
import { safeFileName } from '../../../../core/vault/names.js';
import type { VaultPath } from '../../../../core/vault/paths.js';
import type { Conversation, SourceMessage } from '../conversation.js';

/** A scrubbed conversation, with all that follows from its content alone. */
export interface Draft extends Conversation {
  title: string;
  created: string | null;
  updated: string | null;
  revision: Revision;
  /** Where a new note goes. */
  path: VaultPath;
}

const NAME_WORDS_LENGTH = 48;

function ownMessages({ messages, branches }: Conversation): SourceMessage[] {
  return allMessages({ messages, branches: branches.filter(({ kind }) => kind !== 'inherited') });
}

export function isEmpty(conversation: Conversation): boolean {
  return !ownMessages(conversation).some((message) => message.role !== 'system' || isRequest(message));
}

export function toDraft(conversation: Conversation): Draft {
  const { messages, provider, partial } = conversation;
  const own = ownMessages(conversation);
  const times = own.flatMap(({ time }) => time ?? []).sort();
  const created = conversation.created ?? times[0] ?? null;
  const updated =
    [conversation.updated, times.at(-1), created]
      .flatMap((time) => time ?? [])
      .sort()
      .at(-1) ?? null;
  const opening = openingWords(messages);
  const named = conversation.title ?? opening;
  // A title that the person or the provider chose stays, unless it only repeats the opening.
  const title = named === opening || named.startsWith('/') ? tellingTitle(named, messages) : named;

  // An agent's title changes as a session goes on. Two devices must still give the file one name.
  const words = clip(
    safeFileName(conversation.titleIsStable ? named : opening).replace(/[()`'%&]/g, ''),
    NAME_WORDS_LENGTH,
  );
  const stem = safeFileName(
    [created?.slice(0, 10), words.replace(/[….]+$/, ''), sha256(conversationKey(conversation)).slice(0, 6)].join(' '),
  );
  const revision = {
    hash: contentHash(conversation),
    count: own.length,
    size: own.reduce((sum, message) => sum + sizeOf(message), 0),
    title,
    folder: stem,
  };
  const path = `conversations/${safeFileName(provider)}/${created?.slice(0, 4) ?? 'undated'}/${stem}.md` as VaultPath;
  return { ...conversation, title, created, updated, path, revision: partial ? { ...revision, partial } : revision };
}

function openingWords(messages: readonly SourceMessage[]): string {
  // A slash command names the session only if the model answered it, as with `/init` but not `/model`.
  const isOpening = (message: SourceMessage, at: number): boolean =>
    message.text.startsWith('/')
      ? /^(?:assistant|tool)$/.test(messages[at + 1]?.role ?? '')
      : isRequest(message) && message.text !== '';
  const first = messages.find(isOpening) ?? messages.find(isRequest);
  return clip(first?.text.replace(/^#+ /, '') ?? '', 70) || UNTITLED;
}

function sizeOf({ text, reasoning = '', tool, attachments = [] }: SourceMessage): number {
  return attachments.reduce(
    (sum, { content }) => sum + (content?.length ?? 0),
    text.length + reasoning.length + (tool?.input.length ?? 0),
  );
}

/** Covers what the source says, in NFC. It leaves out the person's metadata, and when the export was made. */
function contentHash({ provider, id, title, project, parent, tokens, messages, branches }: Conversation): string {
  const hash = createHash('sha256');
  const add = (...fields: unknown[]): void => void hash.update(`${fields.join('\0')}\x01`.normalize());
  add(provider, id, title, project, parent?.id, tokens?.input, tokens?.output);
  const main: Pick<Branch<SourceMessage>, 'messages'> & { after?: number; kind?: string } = { messages };
  for (const thread of [main, ...branches.filter(({ kind }) => kind !== 'inherited')]) {
    add(thread.kind, thread.after);
    for (const { role, kind, time, model, text, reasoning, tool, attachments = [] } of thread.messages) {
      add(role, kind, time, model, text, reasoning, tool?.name, tool?.input, tool?.failed);
      for (const { name, content } of attachments) add(name, content && sha256(content));
    }
  }
  return hash.digest('hex');
}

/** The frontmatter that the importer owns, in its order. */
export function draftProperties(draft: Draft): Properties {
  const { id, provider, title, created, updated, project, projectId, gitBranch, tokens, parent, messages } = draft;
  const models = [...new Set(messages.flatMap(({ model }) => model ?? []))];
  return {
    type: 'conversation',
    id,
    provider,
    title,
    created,
    updated,
    project: project ?? undefined,
    project_id: projectId,
    git_branch: gitBranch ?? undefined,
    models: models.length > 0 ? models : undefined,
    tokens: tokens && tokens.input + tokens.output + tokens.cached > 0 ? tokens : undefined,
    parent: parent?.id,
    relation: parent?.relation,
  };
}
