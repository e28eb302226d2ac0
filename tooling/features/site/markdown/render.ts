import type { Root } from 'hast';
import { allMessages } from '../../../core/conversation/model.js';
import type { PlacedMessage } from '../../../core/conversation/read.js';
import { withoutComments } from '../../../core/note/comments.js';
import { asText } from '../../../core/note/fields.js';
import { SkippedNote } from '../../../core/note/limits.js';
import { type Note, parseNote } from '../../../core/note/parse.js';
import { addAnchors } from './anchors.js';
import { forPublic } from './for-public.js';
import { Serialiser } from './parts.js';
import { propertiesOf } from './properties.js';
import type { Mention, Part, Rendered, RenderInput } from './rendered.js';
import { sessionOf } from './session.js';
import { countTerms } from './terms.js';
import { messageToHast, toSafeHast } from './to-hast.js';
import { element, textOf } from './tree.js';

const MAX_RENDERED_CHARS = 2 * 1024 * 1024;

/** Null for a file that is no note. */
export function renderNote(input: RenderInput): Rendered | null {
  try {
    const note = parseNote(input.path, Buffer.from(input.bytes));
    return render(input.publicOnly ? forPublic(note) : note, input);
  } catch (error) {
    if (error instanceof SkippedNote) return null;
    throw error;
  }
}

const asPlainText = (text: string): Root => ({
  type: 'root',
  children: text.trim() ? [element('pre', { className: ['plain'] }, text)] : [],
});

/** A path in a message belongs to some project, so only its label is kept. */
const withoutLinks = (parts: Part[]): Part[] =>
  parts.flatMap((part) => (typeof part !== 'string' && part.kind === 'link' ? withoutLinks(part.parts) : [part]));

/** Dendron's `{{fm.key}}` stands for a property. */
function withVariables({ body, labelFirst, properties }: Note): string {
  return labelFirst ? body.replace(/(?<!`)\{\{fm\.(\w+)\}\}/g, (whole, key) => asText(properties[key]) ?? whole) : body;
}

function render(note: Note, { breaks, plain: given }: RenderInput): Rendered {
  const { title, tags, published, updated, labelFirst, transcript } = note;
  const body = withoutComments(transcript ? `${transcript.before}\n\n${transcript.after}` : withVariables(note));
  const isTooLong = (text: string): boolean => text.length > MAX_RENDERED_CHARS;
  const plain = given ?? (isTooLong(body) ? 'it is longer than 2 MB' : undefined);
  const tree = plain ? asPlainText(body) : toSafeHast(body, labelFirst, breaks);
  if (plain)
    tree.children.unshift(element('p', { className: ['notice'] }, `This note is shown as plain text: ${plain}.`));
  const { marked, ...anchors } = addAnchors(tree, title);

  const texts: [string, number][] = [
    [[title, ...note.aliases].join(' '), 8],
    [[...anchors.headings.map(({ text }) => text), ...tags].join(' '), 1],
    [textOf(tree), 1],
  ];
  const renderMessage = ({ text, role }: PlacedMessage, id: string): Part[] => {
    const message = plain || isTooLong(text) ? asPlainText(text) : messageToHast(text, `${id}-`, role === 'user');
    texts.push([textOf(message), 1]);
    return withoutLinks(new Serialiser(false).parts(message.children));
  };
  const session = transcript && sessionOf(note, transcript, renderMessage);
  for (const { tool, text, reasoning = '' } of transcript ? allMessages(transcript) : [])
    texts.push([`${reasoning} ${tool ? `${tool.input} ${text}` : ''}`, 1]);

  const serialiser = new Serialiser(labelFirst);
  const blocks = tree.children.map((block) => serialiser.parts([block]));
  const properties = transcript ? [] : propertiesOf(note);
  const inProperties = properties.flatMap(({ name, parts }) =>
    parts.flatMap((part): Mention[] => {
      if (typeof part === 'string') texts.push([part.replace(/<[^>]*>|&#\d+;/g, ' '), 1]);
      return typeof part !== 'string' && part.kind === 'link'
        ? [['wiki', part.link.target, `${name}: `, part.link.label ?? part.link.target, '']]
        : [];
    }),
  );
  return {
    title,
    tags,
    published,
    updated,
    labelFirst,
    blocks,
    ...anchors,
    properties,
    session,
    marked: Object.fromEntries([...marked].map(([id, block]) => [id, serialiser.parts([block])])),
    mentions: [...serialiser.mentions.values(), ...inProperties],
    terms: countTerms(texts),
  };
}
