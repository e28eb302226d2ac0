import { refusal } from './refusal.js';

export type Probe =
  | { kind: 'http'; url: string; status?: number; pattern?: RegExp }
  | { kind: 'tcp'; host: string; port: number }
  | { kind: 'shell'; command: string; code?: number; pattern?: RegExp }
  | { kind: 'file'; path: string; bytes: number }
  | { kind: 'docker'; name: string; state: string }
  | { kind: 'k8s'; resource: string; namespace?: string; name: string; condition: string }
  | { kind: 'llm'; question: string }
  | { kind: 'search'; query: string };

export type Condition = Probe | { kind: 'and' | 'or' | 'not'; parts: Condition[] };

const MAX_CHARS = 4000;
const MAX_DEPTH = 16;

/** Splits `text ~=/pattern/flags`. It throws for a pattern that is not valid. */
function withPattern(text: string): [string, RegExp | undefined] {
  const at = text.indexOf('~=');
  if (at < 0) return [text, undefined];
  const [, source, flags = ''] = /^\/(.*)\/([is]*)$/s.exec(text.slice(at + 2).trim()) ?? [];
  if (source === undefined) throw new SyntaxError('a pattern stands between slashes');
  return [text.slice(0, at).trim(), new RegExp(source, `m${flags}`)];
}

/** Each has its start, an example, and a reader of the rest. */
const PROBES: [RegExp, string, (rest: string, start: RegExpExecArray) => Probe | false][] = [
  [
    /^(?=https?:\/\/)/i,
    'http://localhost:8080/health==200, or URL~=/ready/',
    (rest) => {
      const [target, pattern] = withPattern(rest);
      const [, url = '', status] = /^(\S+?)(?: ?== ?([1-5]\d\d))?$/.exec(target) ?? [];
      return (
        URL.canParse(url) &&
        !/==[^&]/.test(url) && { kind: 'http', url, pattern, status: status ? Number(status) : undefined }
      );
    },
  ],
  [
    /^tcp:(?:\/\/)?/i,
    'tcp://localhost:5432',
    (rest) => {
      const [, name, address, port] = /^(?:([\w.-]+)|\[([\da-f:]+)\]):(\d+)$/i.exec(rest) ?? [];
      return (
        Number(port) > 0 && Number(port) < 65536 && { kind: 'tcp', host: name ?? address ?? '', port: Number(port) }
      );
    },
  ],
  [
    /^shell(?:\[(\d{1,3})\])?:/i,
    'shell: test -f done, or shell[1]: grep -q x log',
    (command, [, code = 0]) => ({ kind: 'shell', command, code: Number(code) }),
  ],
  [
    /^(?:regex|output):/i,
    'output: git status ~=/nothing to commit/',
    (rest) => {
      const [command, pattern] = withPattern(rest);
      return pattern !== undefined && command !== '' && { kind: 'shell', command, pattern };
    },
  ],
  [
    /^file:/i,
    'file:build/app.zip, or file:log.txt>=100',
    (rest) => {
      const [path = '', bytes = '0'] = rest.split('>=').map((part) => part.trim());
      return path !== '' && /^\d+$/.test(bytes) && { kind: 'file', path, bytes: Number(bytes) };
    },
  ],
  [
    /^docker:/i,
    'docker:db:running, docker:db:healthy or docker:db:exited',
    (rest) => {
      const [, name, state = 'running'] = /^(\w[\w.-]*)(?::(running|healthy|exited))?$/.exec(rest) ?? [];
      return name !== undefined && { kind: 'docker', name, state };
    },
  ],
  [
    /^k8s:/i,
    'k8s:pod/prod/api:ready',
    (rest) => {
      const [, resource, namespace, name = '', condition = 'ready'] =
        /^(\w[\w.]*)\/(?:(\w[\w-]*)\/)?(\w[\w.-]*)(?::(\w+))?$/.exec(rest) ?? [];
      return resource !== undefined && { kind: 'k8s', resource, namespace, name, condition };
    },
  ],
  [/^llm:/i, 'llm: has the move been decided?', (question) => ({ kind: 'llm', question })],
  [/^search:/i, 'search: tag:urgent after:today', (query) => ({ kind: 'search', query })],
];

class Parser {
  private at = 0;

  constructor(private readonly source: string) {}

  whole(): Condition {
    if (this.source.length > MAX_CHARS) throw this.bad(`it has more than ${MAX_CHARS} characters`);
    const condition = this.condition(0, false);
    if (!this.take(/^$/)) throw this.bad('nothing may follow the closing bracket');
    return condition;
  }

  private bad(reason: string, example = 'and(tcp://localhost:5432, not file:lock)'): Error {
    return refusal('condition', this.source, this.at, reason, example);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.source[this.at] ?? '')) this.at++;
    const found = pattern.exec(this.source.slice(this.at));
    this.at += found?.[0].length ?? 0;
    return found;
  }

  private condition(depth: number, isInList: boolean): Condition {
    if (depth > MAX_DEPTH) throw this.bad(`it is nested more than ${MAX_DEPTH} deep`);
    const kind = this.take(/^(and|or|not) ?\(/i)?.[1]?.toLowerCase() as 'and' | 'or' | 'not' | undefined;
    if (!kind)
      return this.take(/^not\s/i)
        ? { kind: 'not', parts: [this.condition(depth + 1, isInList)] }
        : this.probe(isInList);
    const parts = [this.condition(depth + 1, true)];
    while (kind !== 'not' && this.take(/^,/)) parts.push(this.condition(depth + 1, true));
    if (!this.take(/^\)/)) throw this.bad('expected a closing bracket');
    return { kind, parts };
  }

  /** In a list, a probe ends at a comma or bracket that is outside its own quotes, brackets and pattern. */
  private endOfProbe(): number {
    const pieces = /\\.|(?<!\w)'[^']*'|"(?:[^"\\]|\\.)*"|~= ?\/(?:[^/\\]|\\.)*\/|[(),]/gs;
    let depth = 0;
    for (const { 0: piece, index } of this.source.slice(this.at).matchAll(pieces)) {
      if (depth === 0 && (piece === ',' || piece === ')')) return this.at + index;
      depth += Number(piece === '(') - Number(piece === ')');
    }
    return this.source.length;
  }

  private probe(isInList: boolean): Probe {
    for (const [pattern, example, read] of PROBES) {
      const start = this.take(pattern);
      if (!start) continue;
      const end = isInList ? this.endOfProbe() : this.source.length;
      const rest = this.source.slice(this.at, end).trim();
      try {
        const probe = rest !== '' && read(rest, start);
        if (!probe) throw new SyntaxError(rest === '' ? 'something is missing' : 'this is not the form');
        this.at = end;
        return probe;
      } catch (error) {
        throw error instanceof SyntaxError ? this.bad(error.message, example) : error;
      }
    }
    throw this.bad('expected a URL, tcp:, shell:, output:, file:, docker:, k8s:, llm:, search:, and(, or( or not');
  }
}

export const parseCondition = (source: string): Condition => new Parser(source).whole();

export const probesOf = (condition: Condition): Probe[] =>
  'parts' in condition ? condition.parts.flatMap(probesOf) : [condition];
