import * as z from 'zod';
import { webLink } from '../../../../core/conversation/markup.js';
import { sha256 } from '../../../../core/hash.js';
import { isProperties } from '../../../../core/note/properties.js';
import { nameOf } from '../../../../core/vault/paths.js';
import type { SourceFile } from '../../files/source-file.js';
import type { Conversation, SourceAttachment } from '../conversation.js';
import type { Importer } from '../importer.js';
import { inlineFile } from './attachments.js';
import { filesOf, inlineData, parts, textOf } from './gemini-parts.js';
import { flag, listOf, maybe, text, time } from './lenient.js';
import { Thread } from './thread.js';

const reference = maybe(z.object({ id: text, name: text }));
const chunkSchema = z.object({
  role: text,
  text,
  parts,
  isThought: flag,
  createTime: time,
  inlineImage: inlineData,
  inlineFile: inlineData,
  inlineAudio: inlineData,
  driveDocument: reference,
  driveImage: reference,
  driveAudio: reference,
  driveVideo: reference,
  youtubeVideo: reference,
  executableCode: maybe(z.object({ code: text })),
  codeExecutionResult: maybe(z.object({ outcome: text, output: text })),
  grounding: maybe(z.object({ groundingSources: listOf(z.object({ uri: z.string(), title: text })) })),
  branchParent: maybe(z.object({ promptId: text })),
});
const promptSchema = z.object({
  id: text,
  title: text,
  displayName: text,
  createTime: time,
  updateTime: time,
  runSettings: maybe(z.object({ model: text })),
  systemInstruction: maybe(z.object({ text, parts })),
  chunkedPrompt: z.object({ chunks: listOf(chunkSchema) }),
});

type Chunk = z.output<typeof chunkSchema>;

export const aiStudio: Importer = { document: { matches: (value) => isProperties(value.chunkedPrompt), read } };

function read(value: unknown, file: SourceFile): Conversation[] {
  const prompt = promptSchema.parse(value);
  const { chunks } = prompt.chunkedPrompt;
  const thread = new Thread();
  thread.model = prompt.runSettings?.model?.replace(/^models\//, '');
  thread.system('instructions', prompt.systemInstruction?.text || textOf(prompt.systemInstruction?.parts ?? []));
  for (const chunk of chunks) addChunk(thread, chunk);

  const title = prompt.title || prompt.displayName || nameOf(file.path).replace(/\.json$/i, '');
  // The file has no id. Its name and its first words stay the same as the chat grows.
  const opening = chunks
    .slice(0, chunks.findIndex((chunk) => chunk.text) + 1)
    .flatMap((chunk) => [chunk.text, ...attachmentsOf(chunk).map(({ name }) => name)]);
  const id = prompt.id || sha256([title, ...opening].join('\n').normalize('NFC')).slice(0, 24);
  const parent = chunks
    .find((chunk) => chunk.branchParent?.promptId)
    ?.branchParent?.promptId?.replace(/^prompts\//, '');
  return [
    {
      provider: 'ai-studio',
      id,
      title,
      titleIsStable: true,
      created: prompt.createTime,
      updated: prompt.updateTime,
      parent: parent ? { id: parent, relation: 'forked' } : undefined,
      messages: thread.finish(),
      branches: [],
    },
  ];
}

function attachmentsOf(chunk: Chunk): SourceAttachment[] {
  const inline = [chunk.inlineImage, chunk.inlineFile, chunk.inlineAudio].flatMap((item) =>
    item ? [inlineFile(item.mimeType, item.data)] : [],
  );
  const elsewhere = [chunk.driveDocument, chunk.driveImage, chunk.driveAudio, chunk.driveVideo, chunk.youtubeVideo];
  const named = elsewhere.flatMap((item) =>
    item ? [{ name: item.name || `${item === chunk.youtubeVideo ? 'YouTube' : 'Drive'} ${item.id}` }] : [],
  );
  return [...(inline.length > 0 ? inline : filesOf(chunk.parts)), ...named];
}

function addChunk(thread: Thread, chunk: Chunk): void {
  thread.time = chunk.createTime;
  // `parts` repeats `text` in pieces.
  const written =
    chunk.text || textOf(chunk.parts, Boolean(chunk.isThought)) || (chunk.isThought ? textOf(chunk.parts) : '');
  if (chunk.role === 'user') {
    thread.user(written, attachmentsOf(chunk));
  } else if (chunk.isThought) {
    thread.think(written);
  } else {
    if (!chunk.text) thread.think(textOf(chunk.parts, true));
    const sources = (chunk.grounding?.groundingSources ?? []).map(({ title, uri }) => `\n- ${webLink(title, uri)}`);
    thread.assistant(sources.length > 0 ? `${written}\n\nSources:\n${sources.join('')}` : written, {
      attachments: attachmentsOf(chunk),
    });
  }
  if (chunk.executableCode) thread.call(null, 'code_execution', chunk.executableCode.code);
  const result = chunk.codeExecutionResult;
  if (result)
    thread.result(null, {
      text: result.output ?? '',
      failed: /FAILED|DEADLINE/.test(result.outcome ?? ''),
      name: 'code_execution',
    });
}
