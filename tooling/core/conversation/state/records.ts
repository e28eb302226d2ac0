// Reads lists of small objects back out of a tool's input, as a note holds it: JSON, a script, or indented fields.

export type Fields = Record<string, string>;

const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`/.source;
const TOKEN = new RegExp(`["']?\\b(\\w{1,40})["']?\\s*:\\s*(${STRING}|\\d+)|${STRING}|[{}]`, 'g');

function unquoted(literal: string): string {
  if (/^\d/.test(literal)) return literal;
  return literal.slice(1, -1).replace(/\\(?:u([\da-f]{4})|(.))/gi, (_escape, code?: string, sign = '') => {
    if (code) return String.fromCharCode(Number.parseInt(code, 16));
    return /[nrt]/.test(sign) ? ' ' : sign;
  });
}

/** The text and number fields of each object literal. Nothing is evaluated. */
export function literalRecords(source: string): Fields[] {
  const records: Fields[] = [];
  const open: Fields[] = [];
  for (const [token, key, value] of source.matchAll(TOKEN)) {
    const current = open.at(-1);
    if (token === '{') open.push({});
    else if (token === '}') records.push(...open.splice(-1));
    else if (current && key && value) current[key] = unquoted(value);
  }
  return records;
}

/** The `key: value` lines at the left margin. A value of several lines starts on the line below its key. */
export function topFields(text: string): Fields {
  const fields: Fields = {};
  for (const [, key = '', value = ''] of text.matchAll(/^(\w+):(?: |\n\s*)(.*)/gm)) fields[key] ??= value;
  return fields;
}

/** The items of the lists in an input. Short ones are written as JSON, and long ones field by field. */
export function listedRecords(input: string): Fields[] {
  const [head = '', ...items] = input.split(/^(?:\w+: )?- /m);
  const read = (item: string): Fields[] =>
    item.startsWith('{') ? literalRecords(item).slice(-1) : [topFields(item.replace(/^ {2}/gm, ''))];
  return [...literalRecords(head), ...items.flatMap(read)];
}
