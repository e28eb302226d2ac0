// Most frontmatter is a few plain keys. Reading those directly takes a third off the time to index a vault.
// A property test holds this to the yaml package's answers.

const LINE = /^( *)(?:- +|([a-z][\w-]{0,60}):(?: +|$))(.*)$/i;
const KEYWORD = /^(?:true|false|null)$/i;
/** Starts like text and holds nothing that YAML treats specially. */
const PLAIN_TEXT = /^(?!0[xo]|[\d.]+(?:e[-+]?\d+)?$)[\p{L}\d](?!.*(?: #|: |:$))[^\p{Cc}\ufeff]*$/iu;
const QUOTED = /^"[^"\\\p{Cc}]*"$|^'[^'\p{Cc}]*'$/u;

/** Undefined for anything that needs the real parser. */
function scalar(text: string): unknown {
  if (text === '') return null;
  if (text === '[]') return [];
  if (text === 'true' || text === 'false') return text === 'true';
  if (/^(?:0|[1-9]\d{0,14})$/.test(text)) return Number(text);
  if (QUOTED.test(text)) return text.slice(1, -1);
  return PLAIN_TEXT.test(text) && !KEYWORD.test(text) && !text.endsWith(' ') ? text : undefined;
}

/** Keys with a scalar, a list of scalars or a map of scalars. Null for any other YAML. */
export function parseSimpleYaml(source: string): Record<string, unknown> | null {
  const top: Record<string, unknown> = {};
  /** The last key, while it can still take nested lines. */
  let parent: string | undefined;
  let nestedIndent: string | undefined;
  for (const line of source.replace(/\n$/, '').split('\n')) {
    const [, indent, key, text] = LINE.exec(line) ?? [];
    const value = text === undefined ? undefined : scalar(text);
    if (value === undefined || KEYWORD.test(key ?? '')) return null;
    if (key !== undefined && indent === '') {
      if (Object.hasOwn(top, key)) return null;
      top[key] = value;
      parent = text === '' ? key : undefined;
      nestedIndent = undefined;
      continue;
    }
    nestedIndent ??= indent;
    if (parent === undefined || indent !== nestedIndent) return null;
    top[parent] ??= key === undefined ? [] : {};
    const nested = top[parent] as Record<string, unknown>;
    if (key === undefined && Array.isArray(nested)) nested.push(value);
    else if (key !== undefined && !Array.isArray(nested) && !Object.hasOwn(nested, key)) nested[key] = value;
    else return null;
  }
  return top;
}
