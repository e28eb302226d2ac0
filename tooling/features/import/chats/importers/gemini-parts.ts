// The parts of Google's Gemini API, which AI Studio and Gemini CLI both store.
import * as z from 'zod';
import { isProperties } from '../../../../core/note/properties.js';
import type { SourceAttachment } from '../conversation.js';
import { inlineFile } from './attachments.js';
import { anything, flag, listOf, maybe, text } from './lenient.js';
import type { ToolResult } from './thread.js';
import { valueText } from './tool-text.js';

export const inlineData = maybe(z.object({ mimeType: text, data: text }));

const part = z.object({
  text,
  thought: flag,
  inlineData,
  functionCall: maybe(z.object({ id: text, name: text, args: anything })),
  functionResponse: maybe(z.object({ id: text, name: text, response: anything })),
});

export type Part = z.output<typeof part>;

/** A string, one part or several. */
export const parts = listOf(z.preprocess((item) => (typeof item === 'string' ? { text: item } : item), part));

export function textOf(content: readonly Part[], thought = false): string {
  return content.map((item) => (Boolean(item.thought) === thought ? (item.text ?? '') : '')).join('');
}

export function filesOf(content: readonly Part[]): SourceAttachment[] {
  return content.flatMap((item) =>
    item.inlineData ? [inlineFile(item.inlineData.mimeType, item.inlineData.data)] : [],
  );
}

export function resultOf(content: readonly Part[]): ToolResult {
  const responses = content.flatMap((item) => (item.functionResponse ? [item.functionResponse.response] : []));
  const texts = responses.map((response) =>
    valueText(isProperties(response) ? (response.output ?? response.error ?? response) : response),
  );
  const failed = responses.some((response) => isProperties(response) && 'error' in response);
  return { text: [...texts, textOf(content)].filter(Boolean).join('\n'), failed, attachments: filesOf(content) };
}
