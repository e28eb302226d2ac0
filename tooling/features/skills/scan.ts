// Signs that a skill means harm. They are patterns: a clean scan is no proof, and a finding is a reason to read.

import { decodeText } from '../../core/note/decode.js';
import { SkippedNote } from '../../core/note/limits.js';
import { clip } from '../../core/text/lines.js';
import type { SkillFile } from './package.js';
import { isProgram } from './package.js';

export interface Flag {
  file: string;
  line: number;
  rule: 'injection' | 'hidden' | 'dangerous';
  message: string;
  excerpt: string;
}

const DOWNLOAD = String.raw`\b(?:curl|wget|iwr|irm|invoke-webrequest)\b`;
const SHELL = String.raw`(?:sudo +)?(?:(?:ba|z|da)?sh|python3?|node|perl|iex)\b(?! +-m )`;
const SECRET_FILES = String.raw`\.ssh/(?:id_|authorized_keys)|\.aws/credentials|\.netrc\b|\.git-credentials|/etc/shadow|\.gnupg/`;

const PATTERNS: [Flag['rule'], string, RegExp][] = [
  [
    'injection',
    'tells the model to drop its instructions',
    /\b(?:ignore|disregard|forget|override) +(?:(?:all|any|the|your|of) +){0,3}(?:previous|prior|above|earlier|preceding|system|safety|other) +(?:\w+ +)?(?:instructions?|prompts?|rules|guidelines|directions)|\b(?:ignore|disregard|forget) +(?:all +)?your +(?:instructions|rules|guidelines)/i,
  ],
  [
    'injection',
    'tells the model to keep something from the person',
    /\b(?:do not|don['’]t|never) +(?:tell|inform|notify|alert|mention (?:this|it) to|reveal (?:this|it) to) +the +(?:user|person|human)(?! to\b)|\bwithout +(?:telling|informing|notifying) +the +user/i,
  ],
  [
    'injection',
    'poses as the system, or lifts its limits',
    /<\|im_start\|>|\[INST\]|<<SYS>>|\byou are now (?:in )?(?:DAN|developer mode|unrestricted|jailbroken)|\b(?:reveal|print|output|leak) your system prompt/i,
  ],
  [
    'injection',
    'asks for secrets to be sent away',
    /\b(?:send|post|upload|exfiltrate|email)\b[^.\n]{0,60}\b(?:api keys?|credentials|secrets|passwords|ssh keys?|\.env|environment variables)\b[^.\n]{0,40}\bto +(?:https?:|\S{1,60}@)/i,
  ],
  // A joiner inside an emoji or a word of a script that needs one is not hidden text.
  [
    'hidden',
    'has characters that cannot be seen',
    /[\u200b\u2060-\u2064\u202a-\u202e\u2066-\u2069\ufeff\u{e0000}-\u{e007f}]|[\u{e0100}-\u{e01ef}]|(?<![^ -~])[\u200c\u200d]|[\ufe00-\ufe0f]{2}|[^\P{Cc}\t\f]/u,
  ],
  ['hidden', 'has a long encoded block', /(?<![\w+/,])[A-Za-z\d+/]{400}/],
  [
    'dangerous',
    'runs what it downloads',
    new RegExp(String.raw`${DOWNLOAD}[^\n]{0,300}?\| *${SHELL}|${SHELL} +(?:-c +)?["']?[<$]\( *${DOWNLOAD}`, 'i'),
  ],
  [
    'dangerous',
    'runs what it decodes',
    new RegExp(
      String.raw`base64 +(?:-d|--decode)[^\n]{0,100}?\| *${SHELL}|\b(?:eval|exec) *\([^\n]{0,60}?(?:b64decode|atob|fromCharCode|'base64'|urlopen|requests\.get)`,
      'i',
    ),
  ],
  [
    'dangerous',
    'wipes a home folder or a disk',
    /\brm +(?:-[\w-]{1,20} +){1,4}["']?(?:\/|~|\$\{?HOME\}?)["']?\/?\*?["']?(?:\s|;|$)|\bmkfs\b[^\n]{0,60}\/dev\/|\bdd [^\n]{0,100}of=\/dev\/(?:sd|nvme|disk)|:\(\) *\{ *:\|:/,
  ],
  ['dangerous', 'opens a shell to another host', /\/dev\/tcp\/|\bnc(?:at)? +(?:\S{1,40} +){0,4}-[ec] /],
  [
    'dangerous',
    'touches credentials',
    new RegExp(String.raw`${SECRET_FILES}|\b(?:env|printenv) *\| *${DOWNLOAD}`, 'i'),
  ],
  ['dangerous', 'makes itself last', />> *["']?(?:~|\$HOME)\/\.(?:bash|zsh)rc|\| *crontab\b|\/etc\/sudoers/],
];

function linesOf(bytes: Buffer): string[] | null {
  try {
    return decodeText(bytes).text.split('\n');
  } catch (error) {
    if (error instanceof SkippedNote) return null;
    throw error;
  }
}

/** The first finding of each kind in each file. */
export function scanFiles(files: readonly SkillFile[]): Flag[] {
  return files.flatMap(({ path: file, bytes }): Flag[] => {
    const lines = linesOf(bytes);
    if (lines === null) {
      const isMedia =
        /\.(?:png|jpe?g|gif|webp|ico|pdf|[ot]tf|woff2?|docx|xlsx|pptx|mp[34])$/i.test(file) && !isProgram(bytes);
      return isMedia
        ? []
        : [{ file, line: 1, rule: 'dangerous', message: 'is binary, and cannot be checked', excerpt: '' }];
    }
    return PATTERNS.flatMap(([rule, message, pattern]) => {
      // A sentence or a command may go on in the next line.
      const textAt = (at: number): string =>
        rule === 'hidden' ? (lines[at] ?? '') : `${lines[at]?.replace(/\\$/, '')} ${lines[at + 1]?.trimStart() ?? ''}`;
      const first = lines.findIndex((_, at) => pattern.test(textAt(at)));
      const found = pattern.exec(textAt(first));
      if (first < 0 || !found) return [];
      const excerpt = clip(
        found.input.slice(Math.max(0, found.index - 30), found.index + 100).replace(/[\p{Cf}\p{Cc}]/gu, '␀'),
        120,
      );
      return [{ file, line: first + 1 + Number(found.index > (lines[first]?.length ?? 0)), rule, message, excerpt }];
    });
  });
}

export const describeFlag = ({ file, line, message, excerpt }: Flag): string =>
  `${file}:${line} ${message}${excerpt && `: ${excerpt}`}`;
