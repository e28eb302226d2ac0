import { profileOf } from '../../../core/conversation/profile.js';
import type { PlacedMessage, Transcript } from '../../../core/conversation/read.js';
import { toolSubject } from '../../../core/conversation/tools.js';
import { workPhases } from '../../../core/conversation/work.js';
import { attachmentLabel, branchTitle, FOLDED_KINDS, isImage, speakers } from '../../../core/conversation/write.js';
import type { Note } from '../../../core/note/parse.js';
import { formatDuration } from '../../../core/text/dates.js';
import { grouped, plural } from '../../../core/text/lines.js';
import type { MessageView } from '../model.js';
import { escapeHtml } from './html.js';
import type { Part, Rendered } from './rendered.js';
import { toolHtml } from './tool-html.js';

type Session = NonNullable<Rendered['session']>;

function foldOf({ tool, kind = 'notice', text }: PlacedMessage): MessageView['fold'] {
  if (tool)
    return { name: tool.name, subject: toolSubject(tool), failed: tool.failed ?? false, ...toolHtml(tool, text) };
  const name = FOLDED_KINDS[kind];
  return name ? { name, subject: '', failed: false, input: [], output: escapeHtml(text) } : null;
}

/** Each message is rendered apart, so that none can swallow the next. */
export function sessionOf(
  note: Note,
  transcript: Transcript,
  render: (message: PlacedMessage, id: string) => Part[],
): Session {
  let count = 0;
  const toViews = (messages: readonly PlacedMessage[]): Session['messages'] => {
    const headings = speakers(messages);
    return messages.map((message, at) => {
      const { role, time, reasoning = '', attachments = [] } = message;
      const id = `message-${++count}`;
      const fold = foldOf(message);
      return {
        id,
        role,
        speaker: headings[at] ?? null,
        time,
        reasoning,
        fold,
        html: fold ? [] : render(message, id),
        attachments: attachments.map((attachment) => {
          const label = attachmentLabel(attachment);
          const target = attachment.file;
          if (target === undefined) return { html: [`Not in the export: ${escapeHtml(label)}`], isImage: false };
          const link = { kind: 'wiki', target, anchor: null, label, embed: isImage(target) } as const;
          return { html: [{ kind: 'link', link, parts: [escapeHtml(label)] }], isImage: link.embed };
        }),
      };
    });
  };
  return {
    ...profileView(note, transcript),
    messages: toViews(transcript.messages),
    branches: transcript.branches.map((branch) => ({ title: branchTitle(branch), messages: toViews(branch.messages) })),
  };
}

function profileView(
  { properties }: Note,
  { messages }: Transcript,
): Pick<Session, 'facts' | 'phases' | 'tools' | 'files'> {
  const profile = profileOf(properties, messages);
  if (!profile) return { facts: [], phases: [], tools: [], files: [] };
  const { provider, models, project, started, activeSeconds, tokens, tools, changed, events } = profile;
  const facts = {
    Provider: provider,
    Model: models.join(', '),
    Project: project,
    Started: started && `${started.slice(0, 16).replace('T', ' ')} UTC`,
    Length: [plural(messages.length, 'message'), activeSeconds > 0 && formatDuration(activeSeconds)]
      .filter(Boolean)
      .join(', '),
    Tokens: tokens && `${grouped(tokens.input)} in, ${grouped(tokens.output)} out`,
  };
  return {
    facts: Object.entries(facts).flatMap(([name, value]) => (value ? [{ name, value }] : [])),
    phases: workPhases(events).map(({ kind, line }) => ({
      kind,
      id: `message-${
        Math.max(
          0,
          messages.findIndex((message) => message.line === line),
        ) + 1
      }`,
      request: events.find((event) => event.line === line)?.request ?? '',
    })),
    tools: tools.slice(0, 12),
    files: changed.slice(0, 20),
  };
}
