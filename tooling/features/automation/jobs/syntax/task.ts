import { plainWords } from '../../../governance/permissions/index.js';
import { refusal } from './refusal.js';

/** What a job does. */
export type Task =
  | { kind: 'noop' }
  | { kind: 'shell' | 'prompt' | 'notify'; text: string }
  | { kind: 'cairn' | 'plugin'; words: string[] }
  | { kind: 'agent'; name: string; text: string }
  | { kind: 'webhook'; method: string; url: string; body: string };

const EXAMPLES: Record<string, string> = {
  shell: 'shell: make backup',
  cairn: 'cairn: sync',
  plugin: 'plugin: hello world',
  agent: 'agent: curator tidy the facts',
  prompt: 'prompt: what is still open this week?',
  notify: 'notify: water the plants',
  webhook: 'POST https://example.com/hook | {"ok": true}',
};

export function parseTask(source: string): Task {
  if (/^noop$/i.test(source.trim())) return { kind: 'noop' };
  const [head = '', word = '', method = 'POST'] =
    /^\s*(?:([a-z]+):\s*)?(?:(GET|POST|PUT|PATCH|DELETE) +(?=http|\$))?/i.exec(source) ?? [];
  const kind = word === '' && head.trim() !== '' ? 'webhook' : word.toLowerCase().replace(/^llm$/, 'prompt');
  if (!Object.hasOwn(EXAMPLES, kind))
    throw refusal('action', source, 0, `expected ${Object.keys(EXAMPLES).join(':, ')}: or noop`, 'cairn: sync');
  const start = kind === 'webhook' ? head.length : source.indexOf(':') + 1;
  const text = source.slice(start).trim();
  const bad = (reason: string): Error => refusal('action', source, start, reason, EXAMPLES[kind] ?? '');
  if (text === '') throw bad('something is missing');
  if (kind === 'shell' || kind === 'prompt' || kind === 'notify') return { kind, text };
  if (kind === 'cairn' || kind === 'plugin') {
    const words = plainWords(text);
    if (!words?.length) throw bad('expected plain words; for pipes and variables, use shell:');
    return { kind, words };
  }
  const [, first = '', rest = ''] = /^([^\s|]*)\s*(.*)$/s.exec(text) ?? [];
  if (kind === 'agent') {
    if (rest === '') throw bad("expected an agent's name and a task");
    return { kind, name: first, text: rest };
  }
  const isAddress = /^\$[A-Z_][A-Z\d_]*$/.test(first) || (/^https?:/i.test(first) && URL.canParse(first));
  if (!isAddress || /^[^|]/.test(rest))
    throw bad('expected a URL or a $VARIABLE that holds one, and perhaps | and a body');
  return { kind: 'webhook', method: method.toUpperCase(), url: first, body: rest.slice(1).trim() };
}
