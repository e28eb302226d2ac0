import * as z from 'zod';
import type { Conversation, SourceAttachment } from '../conversation.js';
import type { Importer } from '../importer.js';
import { type Artifacts, missingArtifact, replayArtifact, withoutInlineTags } from './claude-artifacts.js';
import { blocks, filesOf, resultOf } from './content-blocks.js';
import { withoutCairnContext } from './injected.js';
import { listOf, text, time } from './lenient.js';
import { currentLeaf, type Thread, threadsOfTree } from './thread.js';

const upload = z.object({ file_name: text, extracted_content: text });
const messageSchema = z.object({
  uuid: text,
  parent_message_uuid: text,
  sender: z.string(),
  text,
  created_at: time,
  content: blocks,
  attachments: listOf(upload),
  files: listOf(upload),
});
const conversationSchema = z.object({
  uuid: text,
  conversation_id: text,
  name: text,
  model: text,
  current_leaf_message_uuid: text,
  created_at: time,
  updated_at: time,
  chat_messages: z.array(z.unknown()).transform((items) => listOf(messageSchema).parse(items)),
});

type ChatMessage = z.output<typeof messageSchema>;

export const claude: Importer = {
  document: { matches: (value) => 'chat_messages' in value || Array.isArray(value.data_files), read },
  companions: /(?:^|\/)(?:users|memories|projects)\.json$|(?:^|\/)projects\/[\w-]+\.json$/,
};

function read(value: unknown): Conversation[] {
  if ('data_files' in (value as object)) {
    throw new Error(
      'this is the manifest of a Claude export and holds no conversations; download the zips that it lists and import those',
    );
  }
  const chat = conversationSchema.parse(value);
  const id = chat.uuid || chat.conversation_id || chat.chat_messages[0]?.uuid;
  if (!id) throw new Error('it has no id');
  const ids = chat.chat_messages.map((message, at) => message.uuid || `#${at}`);
  const isLinked =
    new Set(ids).size === ids.length && chat.chat_messages.some((message) => message.parent_message_uuid);
  const nodes = chat.chat_messages.map((message, at) =>
    isLinked
      ? { id: ids[at] ?? '', parent: message.parent_message_uuid ?? ids[at - 1], message }
      : { id: `${at}`, parent: `${at - 1}`, message },
  );
  const leaf = isLinked
    ? currentLeaf(nodes, chat.current_leaf_message_uuid, (node) => node.message.created_at)
    : nodes.at(-1);
  const artifactsAfter = new Map<string | null | undefined, Artifacts>();
  const threads = threadsOfTree(nodes, leaf, (thread, { id: nodeId, parent, message }) => {
    thread.time = message.created_at;
    thread.model = chat.model;
    artifactsAfter.set(nodeId, addMessage(thread, message, artifactsAfter.get(parent) ?? new Map()));
  });
  return [
    {
      provider: 'claude',
      id,
      title: chat.name,
      titleIsStable: true,
      created: chat.created_at,
      updated: chat.updated_at,
      ...threads,
    },
  ];
}

function uploadsOf({ attachments, files, content }: ChatMessage): SourceAttachment[] {
  const named = files.filter((file) => !attachments.some(({ file_name }) => file_name === file.file_name));
  const uploads = [...attachments, ...named].map(({ file_name, extracted_content: extracted }) =>
    // What was extracted from a PDF is text, whatever the name says.
    extracted
      ? { name: `${(file_name || 'pasted').replace(/\.txt$/, '')}.txt`, content: Buffer.from(extracted) }
      : { name: file_name || 'file' },
  );
  return [...uploads, ...filesOf(content)];
}

/** Returns the artifacts as they stand after the message. */
function addMessage(thread: Thread, message: ChatMessage, before: Artifacts): Artifacts {
  const hasBlocks = message.content.some((block) => block.type !== 'text' || block.text);
  const content = hasBlocks ? message.content : blocks.parse(message.text);
  if (message.sender === 'human' || message.sender === 'user') {
    const said = content.flatMap(({ type, text: words }) =>
      type === 'text' || type === 'voice_note' ? (words ?? []) : [],
    );
    thread.user(withoutCairnContext(said.join('\n\n')), uploadsOf(message));
    return before;
  }

  let artifacts = before;
  let wasArtifact = false;
  const start = thread.length;
  const answer = (words: string, attachments?: SourceAttachment[]): void =>
    thread.assistant(words, { continues: thread.length > start, attachments });
  for (const block of content) {
    const [id, version] = replayArtifact(artifacts, block) ?? [];
    if (id && version) {
      artifacts = new Map(artifacts).set(id, version);
      thread.tool('artifact', { title: version.title }, { text: version.content });
    } else if (block.type === 'tool_use') thread.call(block.id, block.name, block.input);
    else if (block.type === 'tool_result' && !wasArtifact) thread.result(block.tool_use_id, resultOf(block));
    else if (block.type === 'thinking') thread.think(block.thinking);
    else if (block.type === 'text' || block.type === 'voice_note') answer(withoutInlineTags(block.text ?? '', thread));
    else if (block.type?.includes('/')) answer(missingArtifact(block.title));
    wasArtifact = version !== undefined;
  }
  answer('', uploadsOf(message));
  return artifacts;
}
