import * as z from 'zod';
import { isProperties } from '../../../../core/note/properties.js';
import type { SourceFile } from '../../files/source-file.js';
import type { Conversation, SourceAttachment } from '../conversation.js';
import type { Importer } from '../importer.js';
import { findAsset } from './chatgpt-assets.js';
import { citationFields, withLinks } from './chatgpt-citations.js';
import { flag, listOf, maybe, text, time } from './lenient.js';
import { currentLeaf, type Thread, threadsOfTree } from './thread.js';

const part = z.object({ text, asset_pointer: text, audio_asset_pointer: maybe(z.object({ asset_pointer: text })) });

const messageSchema = z.object({
  author: z.object({ role: z.string(), name: text }),
  recipient: text,
  create_time: time,
  content: z.object({
    content_type: text,
    parts: listOf(z.preprocess((item) => (typeof item === 'string' ? { text: item } : item), part)),
    thoughts: listOf(z.object({ summary: text, content: text })),
    text,
    result: text,
    title: text,
    url: text,
    content: text,
  }),
  metadata: maybe(
    z.object({
      ...citationFields,
      model_slug: text,
      is_visually_hidden_from_conversation: flag,
      attachments: listOf(z.object({ id: z.string(), name: text })),
    }),
  ),
});

const conversationSchema = z.object({
  conversation_id: text,
  id: text,
  title: text,
  current_node: text,
  default_model_slug: text,
  create_time: time,
  update_time: time,
  mapping: z.record(z.string(), maybe(z.object({ parent: text, message: maybe(messageSchema) }))),
});

type ChatMessage = z.output<typeof messageSchema>;

const NOT_A_TURN = /^(?:user_editable_context|model_editable_context|reasoning_recap)$/;

export const chatgpt: Importer = {
  document: {
    matches: (value) =>
      'mapping' in value && (isProperties(value.mapping) || 'current_node' in value || 'create_time' in value),
    read,
  },
  companions:
    /(?:^|\/)(?:chat\.html|file[-_][A-Za-z0-9]{8}[^/]*|(?:user|user_settings|message_feedback|model_comparisons|shared_conversations|export_manifest|conversation_asset_file_names)\.json)$/,
};

async function read(value: unknown, file: SourceFile): Promise<Conversation[]> {
  const chat = conversationSchema.parse(value);
  const nodes = [];
  for (const [id, node] of Object.entries(chat.mapping)) {
    const wanted = node?.message ? assetsOf(node.message) : [];
    const attachments =
      wanted.length > 0 ? await Promise.all(wanted.map(([asset, name]) => findAsset(file, asset, name))) : [];
    nodes.push({ id, parent: node?.parent, message: node?.message, attachments });
  }
  const id = chat.conversation_id || chat.id || nodes.find((node) => !node.parent)?.id;
  if (!id) throw new Error('it has no id');
  const leaf = currentLeaf(nodes, chat.current_node, (node) => node.message?.create_time);
  const threads = threadsOfTree(nodes, leaf, (thread, { message, attachments }) => {
    if (!message) return;
    thread.time = message.create_time;
    thread.model = message.metadata?.model_slug ?? chat.default_model_slug;
    addMessage(thread, message, attachments);
  });
  return [
    {
      provider: 'chatgpt',
      id,
      title: chat.title,
      titleIsStable: true,
      created: chat.create_time,
      updated: chat.update_time,
      ...threads,
    },
  ];
}

function assetsOf({ content, metadata }: ChatMessage): [id: string, name: string | null | undefined][] {
  const pointers = content.parts.flatMap((item) => item.asset_pointer ?? item.audio_asset_pointer?.asset_pointer ?? []);
  const unnamed = pointers.map((pointer): [string, null] => [pointer.replace(/^[\w-]+:\/\//, ''), null]);
  const named = (metadata?.attachments ?? []).map(({ id, name }): [string, typeof name] => [id, name]);
  return [...new Map<string, string | null | undefined>([...unnamed, ...named])];
}

function addMessage(thread: Thread, message: ChatMessage, attachments: SourceAttachment[]): void {
  const { author, recipient, content, metadata } = message;
  const isHidden =
    metadata?.is_visually_hidden_from_conversation && !(author.role === 'tool' && attachments.length > 0);
  if (isHidden || NOT_A_TURN.test(content.content_type ?? '')) return;
  const pieces = [
    content.title,
    content.url,
    content.text,
    content.result,
    content.content,
    ...content.parts.map((item) => item.text),
  ];
  const written = pieces.filter(Boolean).join('\n');

  if (content.content_type === 'thoughts') {
    for (const thought of content.thoughts) thread.think([thought.summary, thought.content].filter(Boolean).join('\n'));
  } else if (author.role === 'tool') {
    const failed = content.content_type === 'system_error';
    thread.result(null, { text: written.replace(/[\ue200-\ue204]/g, ' '), attachments, name: author.name, failed });
  } else if (author.role === 'assistant' && recipient && recipient !== 'all') {
    thread.call(null, recipient, written);
  } else if (author.role === 'assistant' || author.role === 'user') {
    if (written !== '') thread.forgetUnnamedCall();
    if (author.role === 'user') thread.user(written, attachments);
    else thread.assistant(withLinks(written, metadata ?? { citations: [], content_references: [] }), { attachments });
  } else {
    thread.system('instructions', written);
  }
}
