// Finds credentials by their shape. Every repetition is bounded or anchored, so a long line costs linear time.

export const REDACTED = '[redacted]';

const PRIVATE_KEY =
  /-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:(?:(?!-----)[\s\S]){0,20000}-----END [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----|(?:(?:\s|\\n){1,20}[\w+/=]{16,})+)/g;

const TOKEN_SHAPES = [
  String.raw`sk-(?:ant|proj|svcacct|admin|or)-[\w-]{16,}`, // Anthropic, OpenAI, OpenRouter
  'sk-[A-Za-z0-9]{20,}',
  '[sr]k_(?:live|test)_[A-Za-z0-9]{16,}|whsec_[A-Za-z0-9]{24,}', // Stripe
  String.raw`gh[pousr]_\w{30,}|github_pat_\w{40,}|glpat-[\w-]{20,}`,
  '(?:AKIA|ASIA)[A-Z0-9]{16}(?![A-Za-z0-9])',
  String.raw`AIza[\w-]{30,}|ya29\.[\w-]{20,}|GOCSPX-[\w-]{20,}`, // Google
  String.raw`x(?:ox[abeoprs]|app)-[A-Za-z0-9-]{10,}|hooks\.slack\.com/services/[\w/]{20,}`,
  String.raw`(?:npm|hf|gsk|lin_api|shp(?:at|ca|pa|ss)|dop_v1|r8)_[A-Za-z0-9]{30,}|(?:xai|pplx)-[A-Za-z0-9]{40,}|pypi-AgE[\w-]{40,}`,
  String.raw`SG\.[\w-]{20,30}\.[\w-]{30,}|ops_ey[A-Za-z0-9+/=]{100,}|AGE-SECRET-KEY-1[A-Z0-9]{50,}`,
  String.raw`eyJ[\w-]{8,2000}\.eyJ[\w-]{8,9000}\.[\w-]{8,}`, // JSON Web Token
];
const TOKEN = new RegExp(String.raw`(?:(?<![A-Za-z0-9])|(?<=\\n))(?:${TOKEN_SHAPES.join('|')})`, 'g');

const URL_PASSWORD = /(:\/\/[^\s:/@"'<>]{0,200}:)([^\s/"'<>]{1,200})(?=@[\w[])/g;
const AUTHORIZATION = /(Bearer |Authorization\\?["']?: ?\\?["']?(?:Basic|token) )([\w.~+/=-]{12,})/g;
// The end of a name that means a secret, the sign after it, then a quoted or a bare value.
const ASSIGNMENT =
  /((?:pass(?:word|wd|phrase)?|pwd|secret|token|credentials?|key)(?:_(?:base|[a-z]{0,4}\d*))?\\?["']?((?: {0,3}=|:) {0,3}))(?:(\\?["'])([^"'\n]{1,500}?)(?=\\?["'])|([^\s"'`]{1,500}))/gi;
const SECRET_NAME =
  /(?:pass(?:word|wd|phrase)|[_-]pass|^pass|[_-]pwd|secret|token|credentials?|(?:api|access|secret|private|auth|account|master|signing|encryption|license)[_-]?key)(?:_base|_[a-z]{0,4}\d*)?$/i;
const UPPER_CASE_KEY = /[A-Z\d]_KEY(?:_\d+)?$/;
/** Not the secret itself, but a variable, a template or a placeholder. */
const STAND_IN = /^(?:\$[{(A-Z_]|[<{[(=>]|%[s(\w]+%?$|\*+$|\.{3}|…|(?:true|false|null|none|nil|undefined|string)\W*$)/i;
const CODE = /^[a-z_][\w.?]*[([]|^[a-z_]+(?:\.[a-z_]\w*)+[,;)]*$|^[a-z_]+[,;)]+$/i;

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
  text = text.replace(TOKEN, () => hide());
  if (text.includes('@'))
    text = text.replace(URL_PASSWORD, (whole, start, value) => (STAND_IN.test(value) ? whole : hide(start)));
  text = text.replace(AUTHORIZATION, (whole, start, value) => (/[\d=]/.test(value) ? hide(start) : whole));
  text = text.replace(
    ASSIGNMENT,
    (whole, start: string, sign: string, quote = '', quoted?: string, bare = '', at = 0, all = '') => {
      const name = (/[\w-]*$/.exec(all.slice(Math.max(0, at - 40), at))?.[0] ?? '') + /^\w+/.exec(start)?.[0];
      if (!SECRET_NAME.test(name) && !UPPER_CASE_KEY.test(name)) return whole;
      if (quoted !== undefined) return isQuotedSecret(name, sign, quoted) ? hide(start + quote) : whole;
      // In a URL the value ends at the next parameter.
      const value = /[?&]$/.test(
        all
          .slice(0, at)
          .slice(-40)
          .replace(/[\w-]*$/, ''),
      )
        ? (bare.split('&', 1)[0] ?? '')
        : bare;
      return isBareSecret(name, sign, value) ? hide(start) + bare.slice(value.length) : whole;
    },
  );
  return { text, count };
}

function isQuotedSecret(name: string, sign: string, value: string): boolean {
  if (STAND_IN.test(value)) return false;
  const isEnvironment = sign === '=' && name === name.toUpperCase();
  return isEnvironment || (!/\s/.test(value) && value.length >= (/pass|secret/i.test(name) ? 4 : 8));
}

function isBareSecret(name: string, sign: string, value: string): boolean {
  if (STAND_IN.test(value) || CODE.test(value) || value === '') return false;
  if (sign === '=')
    return name === name.toUpperCase() || (value.length >= 4 && !name.toLowerCase().endsWith(value.toLowerCase()));
  // After `name: ` or `name = ` stands prose or code more often than a secret, so it has to look like one.
  return value.length >= 6 && /\d/.test(value) && /[a-z]/i.test(value);
}
