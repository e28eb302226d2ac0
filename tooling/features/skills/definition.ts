// A skill or an agent: Markdown with a name and a description. One that bends the rules still loads, with a warning.
import * as z from 'zod';
import { asText, field } from '../../core/note/fields.js';
import type { Note } from '../../core/note/parse.js';
import { isProperties, type Properties } from '../../core/note/properties.js';
import { tokenize } from '../../core/text/fold.js';
import { countLineFeeds } from '../../core/text/lines.js';
import type { DiskPath } from '../../core/vault/paths.js';

export type Kind = 'skill' | 'agent';
/** `vault` is the person's own, `customised` their version of a built-in, and `vault:NAME` another vault's. */
export type Origin = 'built-in' | 'customised' | 'vault' | 'project' | `vault:${string}`;

export interface Content {
  /** As it is written. */
  name: string;
  /** The name in a form that every client accepts. */
  id: string;
  /** What its file or folder is called. */
  stem: string;
  description: string;
  category: string;
  properties: Properties;
  body: string;
  warnings: string[];
}

export interface Definition extends Content {
  kind: Kind;
  origin: Origin;
  /** In the vault; for any other, on the disk. */
  path: string;
  file: DiskPath;
  /** Null for a single file. */
  folder: DiskPath | null;
}

const NAME = /^(?=.{1,64}$)[a-z\d]+(?:-[a-z\d]+)*$/;
const NAME_RULE = 'at most 64 lower-case letters, digits and single hyphens';
export const nameField = z.string().regex(NAME, `expected ${NAME_RULE}`);
export const MAX_DESCRIPTION = 1024;
const MAX_COMPATIBILITY = 500;
const ADVISED_LINES = 500;

function slugOf(stem: string): string {
  const words = tokenize(stem.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ')).filter((word) =>
    /^[a-z\d]+$/.test(word),
  );
  // A name in another script keeps its identity through its code points.
  return (words.join('-') || Buffer.from(stem).toString('hex')).slice(0, 64).replace(/-$/, '');
}

/** What the Agent Skills specification requires. */
export function brokenRules(kind: Kind, { properties }: Pick<Note, 'properties'>, stem: string): string[] {
  const [name, description, compatibility] = ['name', 'description', 'compatibility'].map((key) =>
    field(properties, key),
  );
  const length = String(description).length;
  return [
    name === undefined && 'it has no name',
    name !== undefined && !NAME.test(String(name)) && `its name should be ${NAME_RULE}`,
    kind === 'skill' &&
      name !== undefined &&
      name !== stem &&
      `its name differs from that of its folder or file, ${stem}`,
    description === undefined && 'it has no description',
    description !== undefined && typeof description !== 'string' && 'its description should be text',
    length > MAX_DESCRIPTION && `its description has ${length} characters, and should have ${MAX_DESCRIPTION} at most`,
    String(compatibility).length > MAX_COMPATIBILITY &&
      `its compatibility should have ${MAX_COMPATIBILITY} characters at most`,
  ].filter((warning) => warning !== false);
}

type Parsed = Pick<Note, 'properties' | 'body' | 'summary'> & { findings: { line: number; message: string }[] };

export function contentOf(kind: Kind, note: Parsed, stem: string): Content {
  const { properties, body, findings } = note;
  const name = asText(field(properties, 'name')) ?? stem;
  const description = field(properties, 'description');
  const metadata = isProperties(properties.metadata) ? properties.metadata : {};
  const lines = countLineFeeds(body);
  return {
    name,
    stem,
    id: NAME.test(name) ? name : slugOf(stem),
    properties,
    body,
    description: typeof description === 'string' ? description.trim() : note.summary,
    category: asText(field(properties, 'category') ?? metadata.category)?.toLowerCase() ?? 'general',
    warnings: [
      ...findings.map(({ line, message }) => `line ${line}: ${message}`),
      ...brokenRules(kind, note, stem),
      ...(kind === 'skill' && lines > ADVISED_LINES
        ? [`it has ${lines} lines; under ${ADVISED_LINES} is advised`]
        : []),
    ],
  };
}
