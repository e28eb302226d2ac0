// The content blocks of Anthropic's Messages API, which Claude, Claude Code and Cursor all store.
import * as z from 'zod';
import type { SourceAttachment } from '../conversation.js';
import { inlineFile } from './attachments.js';
import { anything, flag, listOf, maybe, text } from './lenient.js';
import type { ToolResult } from './thread.js';
import { valueText } from './tool-text.js';

const block = z.object({
  type: text,
  text,
  thinking: text,
  id: text,
  name: text,
  title: text,
  input: anything,
  tool_use_id: text,
  content: anything,
  is_error: flag,
  source: maybe(z.object({ type: text, media_type: text, data: text })),
});

export type Block = z.output<typeof block>;

/** A string is one text block. */
export const blocks = listOf(
  z.preprocess((item) => (typeof item === 'string' ? { type: 'text', text: item } : item), block),
);

export function textsOf(content: readonly Block[]): string[] {
  return content.flatMap((item) => (item.type === 'text' && item.text ? [item.text] : []));
}

export function filesOf(content: readonly Block[]): SourceAttachment[] {
  return content.flatMap(({ type, source, title }) => {
    if (type !== 'image' && type !== 'document') return [];
    if (source?.type === 'text') return [{ name: title || 'document.txt', content: Buffer.from(source.data ?? '') }];
    return [inlineFile(source?.media_type, source?.data, title)];
  });
}

export function resultOf({ content, is_error: failed, name }: Block): ToolResult {
  const items = [content].flat().map((item) => ({ item, parsed: blocks.parse(item) }));
  const texts = items.map(({ item, parsed }) =>
    filesOf(parsed).length > 0 ? '' : parsed[0]?.type === 'text' ? parsed[0].text : valueText(item),
  );
  return {
    text: texts.filter(Boolean).join('\n'),
    failed,
    name,
    attachments: items.flatMap(({ parsed }) => filesOf(parsed)),
  };
}
