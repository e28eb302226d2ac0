// Takes a command line apart into all that it would run, read and write.
import os from 'node:os';
import {
  type Command,
  forEachChild,
  parse,
  type Redirection,
  type Word as ShellWord,
  type SyntaxNode,
  type WordPart,
} from 'unbash';
import { absolute } from '../paths.js';
import { type Call, programOf, unwrap, type Word } from './call.js';

export interface Script {
  calls: Call[];
  /** Redirections. `path` is null when only running it would tell. */
  files: { path: string | null; access: 'read' | 'write' }[];
  /** Why it can never be allowed by a rule. */
  doubts: string[];
  dangers: string[];
}

const MAX_CHARS = 100_000;
const MAX_DEPTH = 8;
const MAX_CALLS = 500;
const MAX_FOLDERS = 16;
const HARMLESS_VARIABLE =
  /^(?:[a-z_][a-z\d_]*(?<!_proxy|path)|LANG|LC_\w+|TZ|NO_COLOR|FORCE_COLOR|CI|TERM|COLUMNS|NODE_ENV)$/;
const HARMLESS_TARGET = /^\/dev\/(?:null|stdout|stderr|stdin|tty|fd\/\d)$/;
/** Bash runs commands that hide in the values which these evaluate. */
const EVALUATES = /^(?:Arithmetic|TestCommand|Coproc|Function|ProcessSubstitution)/;

function textOf(part: WordPart): string | null {
  if (part.type === 'DoubleQuoted') {
    const inner = part.parts.map(textOf);
    return inner.includes(null) ? null : inner.join('');
  }
  if (/^\$(?:HOME|\{HOME(?::?\?[^}]*)?\})$/.test(part.text)) return os.homedir();
  return 'value' in part ? part.value : null;
}

function wordsOf({ value, parts = [] }: Pick<ShellWord, 'value' | 'parts'>): Word[] {
  const texts = parts.map((part) =>
    part.type === 'BraceExpansion' && /^\{[^{}$`"'\\]*,[^{}$`"'\\]*\}$/.test(part.text)
      ? part.text.slice(1, -1).split(',')
      : [textOf(part)],
  );
  if (parts.length === 0 || texts.flat().includes(null) || texts.filter(({ length }) => length > 1).length > 1)
    return [{ text: value, isKnown: parts.length === 0 }];
  return texts
    .reduce<string[]>((starts, ends) => starts.flatMap((start) => ends.map((end) => start + end)), [''])
    .map((text) => ({ text, isKnown: true }));
}

class Reader {
  readonly script: Script = { calls: [], files: [], doubts: [], dangers: [] };

  /** `folders` are all that it may be in by now, since a `cd` can fail. Null stands for one that is unknown. */
  constructor(private folders: (string | null)[]) {}

  read(source: string, depth: number, fedBy: Call[] = []): void {
    if (source.length > MAX_CHARS || depth > MAX_DEPTH || source.includes('\0'))
      this.script.doubts.push('it is too long, or nested too deeply');
    else this.visit(parse(source), depth, fedBy);
  }

  private visit(node: SyntaxNode, depth: number, fedBy: Call[]): void {
    const { calls, doubts, dangers } = this.script;
    const first = calls.length;
    if (node.type === 'Script' && node.errors?.[0]) doubts.push(`it cannot be parsed: ${node.errors[0].message}`);
    if (
      EVALUATES.test(node.type) ||
      (node.type === 'ParameterExpansion' &&
        (node.prefix || node.index || (node.operation && node.operation.type !== 'Default')))
    )
      doubts.push('it has a function, arithmetic or a substitution that hides what runs');
    if (/Expansion$/.test(node.type) && 'text' in node && /^\$\{?IFS\b/.test(node.text))
      dangers.push('hides a command behind $IFS');
    if (node.type === 'For' && !HARMLESS_VARIABLE.test(node.name.value)) doubts.push(`it sets ${node.name.value}`);
    if (node.type === 'Redirect') this.redirect(node);
    if (node.type === 'Command') this.command(node, depth, fedBy);
    else if (node.type === 'Pipeline')
      for (const stage of node.commands) this.visit(stage, depth, [...fedBy, ...calls.slice(first)]);
    else forEachChild(node, (child) => this.visit(child, depth, fedBy));
    if (node.type === 'Function' && calls.slice(first).filter((call) => programOf(call) === node.name.value).length > 1)
      dangers.push('is a fork bomb');
  }

  private redirect({ operator, target }: Redirection & { type: 'Redirect' }): void {
    for (const { text, isKnown } of target ? wordsOf(target) : []) {
      if (isKnown && (HARMLESS_TARGET.test(text) || (operator.endsWith('&') && /^(?:\d+-?|-)$/.test(text)))) continue;
      for (const folder of this.folders)
        this.script.files.push({
          path: isKnown && (folder !== null || /^[/~]/.test(text)) ? absolute(folder ?? '/', text) : null,
          access: operator === '<' ? 'read' : 'write',
        });
    }
  }

  private command(node: Command, depth: number, fedBy: Call[]): void {
    const first = this.script.calls.length;
    forEachChild(node, (child) => this.visit(child, depth, []));
    const words = [...(node.name ? [node.name] : []), ...node.args].flatMap((word) =>
      word.type === 'Word' ? wordsOf(word) : [{ text: word.text, isKnown: false }],
    );
    const variables = node.prefix.flatMap((item) => (item.type === 'Assignment' ? [item.name] : []));
    const input = node.redirects.flatMap((item) => {
      if (item.type === 'HereDoc') return [item.body.text];
      return item.type === 'HereString' ? [item.target?.value ?? ''] : [];
    });
    this.add(
      {
        words,
        variables,
        input: input.join('\n'),
        folders: this.folders,
        fedBy: [...fedBy, ...this.script.calls.slice(first)],
      },
      depth,
    );
  }

  private add(call: Call, depth: number): void {
    const { calls, doubts } = this.script;
    const set = call.variables.find((name) => !HARMLESS_VARIABLE.test(name));
    if (set) doubts.push(`it sets ${set}`);
    if (call.words.length === 0) return;
    if (calls.length >= MAX_CALLS || depth > MAX_DEPTH) return void doubts.push('it is too long, or nested too deeply');
    const { inner, source, isPlain } = unwrap(call);
    calls.push({ ...call, isPlainWrapper: isPlain });
    for (const wrapped of inner) this.add(wrapped, depth + 1);
    if (source !== undefined) this.read(source, depth + 1, call.fedBy);
    if (!/^(?:cd|pushd|popd)$/.test(programOf(call))) return;
    const { text = '~', isKnown = true } = call.words.slice(1).find((word) => !/^-./.test(word.text)) ?? {};
    const moved = this.folders.map((folder) =>
      isKnown && !/^-$|[*?[]/.test(text) && folder !== null ? absolute(folder, text) : null,
    );
    this.folders = [...new Set([...this.folders, ...(this.folders.length < MAX_FOLDERS ? moved : [null])])];
  }
}

export function readScript(source: string, folder: string): Script {
  const reader = new Reader([folder]);
  try {
    reader.read(source.normalize(), 0);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    reader.script.doubts.push('it is nested too deeply');
  }
  return reader.script;
}

/** The words of one plain command. Null when it would take a shell to make sense of it. */
export function plainWords(source: string): string[] | null {
  const { calls, files, doubts } = readScript(`: ${source}`, '/');
  const words = calls[0]?.words.slice(1) ?? [];
  const isPlain = calls.length === 1 && files.length + doubts.length === 0 && words.every(({ isKnown }) => isKnown);
  return isPlain ? words.map(({ text }) => text) : null;
}
