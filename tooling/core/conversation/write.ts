import { SkippedNote } from '../note/limits.js';
import { scanBlocks } from '../note/scan-blocks.js';
import { clip } from '../text/lines.js';
import {
  escapeMarkdown,
  flowing,
  fold,
  MARKER_START,
  markdownLink,
  marker,
  preformatted,
  quote,
  SPEAKER_HEADING,
} from './markup.js';
import { type Attachment, type Branch, checksum, type Message, type Revision, type Threads } from './model.js';
import { toolSubject } from './tools.js';

export interface TranscriptLayout {
  revision: Revision;
  /** Lines that link to related conversations. */
  links: string;
  /** The way from the note's folder to that of its bulky parts. */
  filesAt: string;
}

export const FOLDED_KINDS: Record<string, string> = {
  summary: 'Summary of what came before',
  instructions: 'System instructions',
};

const BRANCH_TITLES: Record<Branch['kind'], string> = {
  abandoned: 'Abandoned branch',
  inherited: 'History from an earlier session',
  dropped: 'No longer in the source',
};

export const isImage = (file: string): boolean => /\.(?:png|jpe?g|gif|webp)$/i.test(file);
/** Nearly all code in a chat has this form, and needs no closer look. */
const PLAIN_FENCED_CODE = /(?<![^\n])```\w*\n[^`]*\n```(?![^\n])/g;
const OVERFLOW_LABELS = { text: 'The whole text', input: 'The whole input', reasoning: 'The whole reasoning' };

/** The part of a note that the importer owns. `readTranscript` is its inverse. */
export function writeTranscript(
  { messages, branches }: Threads,
  { revision, links, filesAt }: TranscriptLayout,
): string {
  const blocks = [transcriptHead(revision, links), ...writeMessages(messages, '##', filesAt)];
  const sections = branches.map((branch) => [
    `${marker('branch', { kind: branch.kind, after: branch.after })}\n## ${branchTitle(branch)}`,
    ...writeMessages(branch.messages, '###', filesAt),
  ]);
  return `${[...blocks, ...sections.flat(), marker('end')].join('\n\n')}\n`;
}

export function transcriptHead(revision: Revision, links: string): string {
  return marker('transcript', revision) + (links === '' ? '' : `\n\n${links}`);
}

export function branchTitle({ kind, after }: Pick<Branch, 'kind' | 'after'>): string {
  return BRANCH_TITLES[kind] + (kind === 'abandoned' && after > 0 ? `, after message ${after}` : '');
}

/** For each message, the name that heads it. A model's replies and tool calls in a row share one. */
export function speakers(messages: readonly Message[]): (string | undefined)[] {
  const names = messages.map(({ role, kind }) =>
    role === 'user' ? 'User' : kind === 'task' ? 'Task' : role === 'system' ? undefined : 'Assistant',
  );
  return names.map((name, at) => (name === 'Assistant' && names[at - 1] === name ? undefined : name));
}

function writeMessages(messages: readonly Message[], hashes: string, filesAt: string): string[] {
  const names = speakers(messages);
  return messages.map((message, at) => {
    const { role, kind, time, model, reasoning, tool, attachments = [] } = message;
    const heading = names[at]
      ? `\n${hashes} ${names[at]}${time ? ` · ${time.slice(0, 16).replace('T', ' ')} UTC` : ''}`
      : '';
    const bare = role === 'assistant' && standsAlone(message.text);
    const data = { time: time ?? undefined, kind, model, tool: tool?.name, files: tool?.files, failed: tool?.failed };
    const blocks = [
      marker(role, {
        ...data,
        stopped: message.stopped,
        quoted: role === 'assistant' && !bare ? true : undefined,
        sum: kind === 'note' ? undefined : (message.edited ?? checksum(message)),
      }) + heading,
      reasoning ? fold('Reasoning', flowing(reasoning)) : '',
      bare ? message.text : writeContent(message),
      ...attachments.map(
        (attachment) => `${marker('attachment', attachment)}\n${describeAttachment(attachment, filesAt)}`,
      ),
    ];
    return blocks.filter((block) => block !== '').join('\n\n');
  });
}

function writeContent({ text, tool, kind = 'notice' }: Message): string {
  if (tool) {
    const summary = [clip(tool.name, 80), toolSubject(tool), tool.failed ? 'failed' : ''].filter(Boolean).join(' · ');
    return fold(
      summary,
      ...(tool.input ? [preformatted('code', tool.input)] : []),
      ...(text ? [preformatted('samp', text)] : []),
    );
  }
  if (text === '') return '';
  const label = FOLDED_KINDS[kind];
  return label ? fold(label, flowing(text)) : quote(text);
}

/** Whether the text can stand unquoted: it leaves nothing open, and nothing in it looks like the note's own frame. */
function standsAlone(text: string): boolean {
  const mayHaveHtml = text.includes('<');
  if (mayHaveHtml && (text.includes(MARKER_START) || /^(?:<{7}|<details>)/m.test(text))) return false;
  if (text.startsWith('##') && SPEAKER_HEADING.test(text.split('\n', 1)[0] ?? '')) return false;
  const prose = text.includes('```') ? text.replace(PLAIN_FENCED_CODE, '') : text;
  if (!['```', '~~~', '<', '%%', '$$'].some((sign) => prose.includes(sign))) return true;
  try {
    const { blocks, hasHtml, endsInCode } = scanBlocks(text, 1);
    // In Obsidian a lone %% hides the rest of the note, and a lone $$ turns it into a formula.
    const isUnpaired = (sign: string): boolean =>
      blocks.reduce((count, block) => count + block.text.split(sign).length - 1, 0) % 2 === 1;
    return !hasHtml && !endsInCode && !isUnpaired('%%') && !isUnpaired('$$');
  } catch (error) {
    if (error instanceof SkippedNote) return false;
    throw error;
  }
}

export function attachmentLabel({ name, holds }: Attachment): string {
  return holds ? OVERFLOW_LABELS[holds] : name;
}

function describeAttachment(attachment: Attachment, filesAt: string): string {
  const { name, file } = attachment;
  if (file === undefined) return `*Not in the export:* ${escapeMarkdown(name)}`;
  return (isImage(file) ? '!' : '') + markdownLink(attachmentLabel(attachment), `${filesAt}/${file}`);
}
