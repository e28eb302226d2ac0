import { allMessages, type Message } from '../../../core/conversation/model.js';
import { profileOf } from '../../../core/conversation/profile.js';
import type { Transcript } from '../../../core/conversation/read.js';
import { toolSubject } from '../../../core/conversation/tools.js';
import { attachmentLabel, branchTitle, FOLDED_KINDS, isImage, speakers } from '../../../core/conversation/write.js';
import type { Note } from '../../../core/note/parse.js';
import { formatDuration } from '../../../core/text/dates.js';
import { grouped, plural } from '../../../core/text/lines.js';
import { escapeHtml } from '../markdown/html.js';
import type { Rendered, RenderInput } from '../markdown/rendered.js';
import type { ConversationPage, MessageView, NoteFrame } from '../model.js';
import type { NoteLinks } from './note-links.js';

const isFolded = ({ tool, kind = 'notice' }: Message): boolean => tool !== undefined || kind in FOLDED_KINDS;

/** The person's own Markdown is the body. Each message is rendered apart, so that none can swallow the next. */
export function renderInputOf({ body, title, labelFirst, transcript }: Note): RenderInput {
  if (!transcript) return { body, title, labelFirst };
  const messages = allMessages(transcript).map((message) => (isFolded(message) ? '' : message.text));
  return { body: [transcript.before, transcript.links, transcript.after].join('\n\n'), title, labelFirst, messages };
}

export function conversationPage(
  frame: NoteFrame,
  note: Note,
  transcript: Transcript,
  rendered: Rendered,
  links: NoteLinks,
): ConversationPage {
  let count = 0;
  const toViews = (messages: readonly Message[]): MessageView[] => {
    const headings = speakers(messages);
    return messages.map((message, at) => {
      const { role, time, kind = 'notice', tool, text, reasoning = '', attachments = [] } = message;
      const fold = {
        name: tool?.name ?? FOLDED_KINDS[kind] ?? '',
        subject: tool ? toolSubject(tool) : '',
        input: tool?.input ?? '',
        output: text,
      };
      return {
        id: `message-${++count}`,
        role,
        speaker: headings[at] ?? null,
        time,
        reasoning,
        fold: isFolded(message) ? { ...fold, failed: tool?.failed ?? false } : null,
        html: links.fill(rendered.messages[count - 1] ?? []),
        attachments: attachments.map((attachment) => {
          const [label, target] = [attachmentLabel(attachment), attachment.file];
          if (target === undefined) return { html: `Not in the export: ${escapeHtml(label)}`, isImage: false };
          const link = { kind: 'wiki', target, anchor: null, label, embed: isImage(target) } as const;
          return { html: links.fill([{ kind: 'link', link, parts: [escapeHtml(label)] }]), isImage: link.embed };
        }),
      };
    });
  };
  return {
    ...frame,
    kind: 'conversation',
    facts: factsOf(note, transcript),
    messages: toViews(transcript.messages),
    branches: transcript.branches.map((branch) => ({ title: branchTitle(branch), messages: toViews(branch.messages) })),
  };
}

function factsOf({ properties, room }: Note, { messages }: Transcript): ConversationPage['facts'] {
  const profile = profileOf(properties, messages);
  if (!profile) return [];
  const { provider, models, project, kind, activeSeconds, tokens, tools, changed } = profile;
  const facts = {
    Provider: provider,
    Model: models.join(', '),
    Project: project,
    Room: room,
    Work: [kind, plural(messages.length, 'message'), activeSeconds > 0 && formatDuration(activeSeconds)]
      .filter(Boolean)
      .join(', '),
    Tokens: tokens && `${grouped(tokens.input)} in, ${grouped(tokens.output)} out`,
    Tools: tools
      .slice(0, 12)
      .map(({ name, calls }) => `${name} ×${calls}`)
      .join(', '),
    'Changed files': changed.slice(0, 20).join(', '),
  };
  return Object.entries(facts).flatMap(([name, value]) => (value ? [{ name, value }] : []));
}
