// Finds credentials by their shape. Every repetition is bounded or anchored, so a long line costs linear time.

import { commandPasswords } from './command-passwords.js';

export const REDACTED = '[redacted]';

const PRIVATE_KEY =
  /-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:(?:(?!-----)[\s\S]){0,20000}-----END [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----|(?:(?:\s|\\n){1,20}[\w+/=]{16,})+)/g;

const TOKEN_SHAPES = [
  String.raw`sk-(?:ant|proj|svcacct|admin|or)-[\w-]{16,}`, // Anthropic, OpenAI, OpenRouter
  'sk-[A-Za-z0-9]{20,}',
  'cairn_[0-9a-f]{64}',
  '[sr]k_(?:live|test)_[A-Za-z0-9]{16,}|whsec_[A-Za-z0-9]{24,}', // Stripe
  String.raw`gh[pousr]_\w{30,}|github_pat_\w{40,}|glpat-[\w-]{20,}`,
  '(?:AKIA|ASIA)[A-Z0-9]{16}(?![A-Za-z0-9])',
  String.raw`AIza[\w-]{30,}|ya29\.[\w-]{20,}|GOCSPX-[\w-]{20,}`, // Google
  String.raw`x(?:ox[abeoprs]|app)-[A-Za-z0-9-]{10,}|hooks\.slack\.com/services/[\w/]{20,}`,
  String.raw`(?:npm|hf|gsk|lin_api|shp(?:at|ca|pa|ss)|dop_v1|r8)_[A-Za-z0-9]{30,}|(?:xai|pplx)-[A-Za-z0-9]{40,}|pypi-AgE[\w-]{40,}`,
  String.raw`SG\.[\w-]{20,30}\.[\w-]{30,}|ops_ey[A-Za-z0-9+/=]{100,}|AGE-SECRET-KEY-1[A-Z0-9]{50,}`,
  String.raw`eyJ[\w-]{8,2000}\.eyJ[\w-]{8,9000}\.[\w-]{8,}`, // JSON Web Token
];
const TOKEN = new RegExp(String.raw`(?:(?<![A-Za-z0-9])|(?<=\\[nrt]))(?:${TOKEN_SHAPES.join('|')})`, 'g');
const SHORTEST_TOKEN = 15;

// A number and a slash after the colon are a port and a path.
const URL_PASSWORD =
  /(:\/\/[^\s:/@"'<>]{0,200}:)(?!\d+[/?])((?:[^\s/@"'<>]{1,100}\/){0,3}[^\s/"'<>]{1,200})(?=@[\w[])/g;
const AUTHORIZATION = /(Bearer |Authorization\\?["']?: ?\\?["']?(?:Basic|token) )([\w.~+/=-]{12,})/gi;
// An `=` or `:`, and behind it a name that may mean a secret, with the separator of a URL or connection string.
const SIGN =
  /[=:](?<! :)(?<=(?:pass|pwd|secret|token|credential|key)\w{0,30}\\?["']? {0,3}.)(?<=([?&;]?)([\w-]{1,60})\\?["']?( {0,3}).)/gi;
// What follows the sign: spaces, then a quoted value, or a bare one that ends at an escaped line end too.
const VALUE = /( {0,3})(?:(\\?["'])((?:(?!\2).){1,500})(?=\2)|["']?((?:(?!\\[nrt])[^\s"'`]){1,500}))/y;
const SECRET_NAME =
  /(?:pass(?:word|wd|phrase)|[_-]pass|^pass|[_-]pwd|secret|token|credentials?|(?:api|access|secret|private|auth|account|master|signing|encryption|license)[_-]?key)(?:_base|_[a-z]{0,4}\d*)?$/i;
/** In an environment variable's name, the telling word may stand anywhere. */
const SECRET_VARIABLE = /^[A-Z\d_]*(?:PASS(?:WORD|WD|PHRASE)?|SECRET|TOKEN|CREDENTIALS?|(?:_|API)KEY)(?:_[A-Z\d_]*)?$/;
const ABOUT_A_SECRET = /_(?:FILE|PATH|DIR|URL|ID|NAME|TTL|LIMIT|LENGTH|TYPE|COUNT|ENABLED)$|^BYPASS/i;
/** Not the secret itself, but a variable, a template or a placeholder. */
const STAND_IN =
  /^(?:\$[{(]|\$(?:[A-Z_\d]+|[a-z_]+)(?![A-Za-z\d])|[<{[(=>]|%[s(\w]+%?$|\*+$|\.{3}|…|(?:[Tt]rue|[Ff]alse|null|None|nil|undefined|string)\W*$)/;
const CODE = /^[a-z_][\w.?]*[([]|^[a-z_]+(?:\.[a-z_]\w*)+[,;)]*$|^[a-z_]+[,;)]+$/i;
const READS_ENVIRONMENT = /^(?:os\.|process\.|(?:get)?env[.([])/i;

const PLACEHOLDER = /^(?:pw|pass(?:w(?:or)?d)?)\W*$/i;

export interface Redaction {
  text: string;
  count: number;
}

export function redactSecrets(original: string): Redaction {
  let count = 0;
  const hide = (kept = ''): string => {
    count++;
    return kept + REDACTED;
  };
  let text = original.includes('PRIVATE KEY') ? original.replace(PRIVATE_KEY, () => hide()) : original;
  text = replaceLongRuns(text, (run) => run.replace(TOKEN, () => hide()));
  if (text.includes('@'))
    text = text.replace(URL_PASSWORD, (whole, start, value) => (STAND_IN.test(value) ? whole : hide(start)));
  if (/earer |uthorization/.test(text))
    text = text.replace(AUTHORIZATION, (whole, start, value) => (/[\d=]/.test(value) ? hide(start) : whole));
  text = replaceAssignments(text, hide);
  text = replaceArguments(text, hide);
  return { text, count };
}

function replaceArguments(text: string, hide: () => string): string {
  let result = '';
  let copied = 0;
  for (const [start, end] of commandPasswords(text)) {
    const value = text.slice(start, end);
    if (start < copied || STAND_IN.test(value) || PLACEHOLDER.test(value) || /^[\s,]/.test(value)) continue;
    result += text.slice(copied, start) + hide();
    copied = end;
  }
  return result + text.slice(copied);
}

function replaceAssignments(text: string, hide: () => string): string {
  let result = '';
  let copied = 0;
  for (const { 0: mark, 1: separator = '', 2: name = '', 3: spaceBefore, index } of text.matchAll(SIGN)) {
    if (index < copied || !isSecretName(name, separator)) continue;
    VALUE.lastIndex = index + 1;
    const [whole = '', spaceAfter = '', , quoted, bare = ''] = VALUE.exec(text) ?? [];
    const sign = spaceBefore + mark + spaceAfter;
    const value = quoted ?? (separator === '' ? bare : (bare.split(separator === ';' ? ';' : '&', 1)[0] ?? ''));
    if (!(quoted === undefined ? isBareSecret : isQuotedSecret)(name, sign, value)) continue;
    const start = index + 1 + whole.length - (quoted ?? bare).length;
    result += text.slice(copied, start) + hide();
    copied = start + value.length;
  }
  return result + text.slice(copied);
}

function isSecretName(name: string, separator: string): boolean {
  if (separator === ';' && /^pwd$/i.test(name)) return true;
  return !ABOUT_A_SECRET.test(name) && (SECRET_NAME.test(name) || SECRET_VARIABLE.test(name));
}

const isVariable = (name: string, sign: string): boolean => sign === '=' && name === name.toUpperCase();

function isQuotedSecret(name: string, sign: string, value: string): boolean {
  if (STAND_IN.test(value)) return false;
  return isVariable(name, sign) || (/pass/i.test(name) ? value.length >= 4 : value.length >= 8 && !/\s/.test(value));
}

function isBareSecret(name: string, sign: string, value: string): boolean {
  if (STAND_IN.test(value) || value === '') return false;
  if (isVariable(name, sign)) return !READS_ENVIRONMENT.test(value);
  if (CODE.test(value)) return false;
  if (sign === '=') return value.length >= 4 && !name.toLowerCase().endsWith(value.toLowerCase());
  // After `name: ` or `name = ` stands prose or code more often than a secret, so it has to look like one.
  return value.length >= 6 && /\d/.test(value) && /[a-z]/i.test(value);
}

/** Calls `replace` on each run of visible ASCII that is long enough to hold a token. It skips over most of ordinary prose. */
function replaceLongRuns(text: string, replace: (run: string) => string): string {
  const isVisible = (at: number): boolean => text.charCodeAt(at) > 32 && text.charCodeAt(at) < 127;
  let result = '';
  let copied = 0;
  for (let last = SHORTEST_TOKEN - 1; last < text.length; last += SHORTEST_TOKEN) {
    let start = last + 1;
    while (start > 0 && isVisible(start - 1)) start--;
    if (last + 1 - start < SHORTEST_TOKEN) {
      last = start - 1;
      continue;
    }
    while (last < text.length && isVisible(last)) last++;
    const run = text.slice(start, last);
    const replaced = replace(run);
    if (replaced === run) continue;
    result += text.slice(copied, start) + replaced;
    copied = last;
  }
  return result + text.slice(copied);
}

/** Flags that take a password. In prose and code these would be too eager. */
const PASSWORD_ARGUMENT =
  /(?<=(?:^|\s)(?:--(?:password|passwd|pass|token|api-key|secret)[ =]|(?:-u|--user) ['"]?[^\s:]{1,100}:))(?:'[^'\n]+'|"[^"\n$]+"|[^\s$"'[-][^\s'"]*)/g;

/** For what is kept or sent of a command line. */
export function redactCommand(text: string): string {
  const redacted = redactSecrets(text).text;
  return redacted.includes(' -') ? redacted.replace(PASSWORD_ARGUMENT, REDACTED) : redacted;
}
