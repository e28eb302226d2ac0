// A tool call's input and output, as code, as a diff, or as they are.
import type { ToolCall } from '../../../core/conversation/model.js';
import { toolPurpose } from '../../../core/conversation/tools.js';
import { changeHtml, highlighted } from './code.js';
import { escapeHtml } from './html.js';

const KEY =
  /^(- | {2})?((?:old|new)_?(?:string|str|text)|content|file_?path|replace_?all|instruction|edits):(?: |\n|$)/gim;
const IS_DIFF = /^(?:\*\*\* Begin Patch|diff --git |@@ -\d)/m;

/** The fields of an edit, from the `key: value` lines that an importer wrote. */
function fieldsOf(input: string): [key: string, value: string][] {
  return [...input.matchAll(KEY)].map(({ 0: whole, 1: inList, 2: key = '', index }, at, all) => {
    const value = input.slice(index + whole.length, all[at + 1]?.index).replace(/\n$/, '');
    return [key.toLowerCase(), inList ? value.replace(/^ {1,4}/gm, '') : value];
  });
}

function editHtml(input: string, extension: string): string[] {
  const fields = fieldsOf(input);
  const valuesOf = (start: string): string[] =>
    fields.flatMap(([key, value]) => (key.startsWith(start) ? [value] : []));
  const before = valuesOf('old');
  const after = valuesOf('new');
  const [content] = valuesOf('content');
  const body =
    before.length > 0 && before.length === after.length
      ? before.map((text, at) => changeHtml(text, after[at] ?? ''))
      : content
        ? [highlighted(content, extension)]
        : [];
  const others = [
    input.slice(0, Math.max(0, input.search(KEY))).trimEnd(),
    ...fields.filter(([key]) => !/^(?:old|new|content|edits)/.test(key)).map((pair) => pair.join(': ')),
  ];
  return body.length > 0 ? [escapeHtml(others.filter(Boolean).join('\n')), ...body] : [escapeHtml(input)];
}

/** The inside of each `pre`. */
export function toolHtml({ name, input, files }: ToolCall, output: string): { input: string[]; output: string } {
  const purpose = toolPurpose(name);
  const shown = IS_DIFF.test(input)
    ? [highlighted(input, 'diff')]
    : purpose === 'edit'
      ? editHtml(input, /\.(\w+)$/.exec(files?.[0] ?? '')?.[1] ?? '')
      : [highlighted(input, purpose === 'shell' ? 'bash' : '')];
  return { input: shown.filter(Boolean), output: highlighted(output, IS_DIFF.test(output) ? 'diff' : '') };
}
