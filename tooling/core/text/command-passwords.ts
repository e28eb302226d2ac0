// Finds passwords on command lines. Every repetition is bounded, so a long line costs linear time.

export type Span = [start: number, end: number];

const GAP = ' {1,40}';
const USER = String.raw`(?:\\?["'])?[^\s:"']{0,100}:`;

/** A short flag means a password only to some programs. Each pattern ends where the password starts. */
const PASSWORD_FLAGS: [program: string, flag: string][] = [
  ['curl', `(?:-[a-zA-Z]{0,5}[uU] {0,40}|--(?:proxy-)?user(?:=|${GAP}))${USER}`],
  ['https?|xh', `(?:-a${GAP}|--auth(?:=|${GAP}))${USER}`],
  // The others are a container's ports and the tests of `find`.
  ['(?:mysql|mariadb)[a-z_-]{0,12}', String.raw`-p(?![\d.]{1,15}:\d|(?:rint0?|rune|erm|ath)\b)`],
  // A later `-p` belongs to the program that it starts.
  ['sshpass', `(?<=sshpass${GAP})-p {0,40}`],
  [`(?:docker|podman|az|oc|helm${GAP}registry)${GAP}login|mongo(?:sh|dump|restore|export|import)?`, '-p {0,40}'],
  ['(?:redis|valkey)-cli', `(?:-a|--pass)${GAP}`],
  ['sqlcmd|bcp|osql|unzip|zip|mosquitto_[ps]ub', '-P {0,40}'],
  ['keytool|jarsigner', `-(?:src|dest)?(?:store|key)pass${GAP}`],
  ['ldap(?:search|add|modify|delete|passwd|whoami)', '-w {0,40}'],
];
const ARGUMENT = String.raw`(?:(?<quote>\\?["'])(?<quoted>(?:(?!\k<quote>).){1,200})(?=\k<quote>)|(?<bare>[^\s"'\x60\\;|-][^\s"'\x60\\;|]{0,200}))`;
const ARGUMENTS = PASSWORD_FLAGS.map(([, flag]) => new RegExp(` ${flag}${ARGUMENT}`, 'g'));
const PROGRAM = new RegExp(
  String.raw`(?:\b|(?<=\\n))(?:${PASSWORD_FLAGS.map(([program]) => `(${program})`).join('|')})(?:\.exe)?(?= )`,
  'g',
);
const COMMAND_REST = /(?:'[^'\n]{0,200}'|"[^"\n]{0,200}"|[^\n|;&`]){1,2000}/y;

const PASSWORD = '--(?:[a-z]{1,12}-)?pass(?:w(?:or)?d|phrase)';
const TOKEN = '--(?:(?:(?:auth|access|api)-)?token|api-key|client-secret)';
// After a space stands prose as often as a password, so it has to be quoted or hold a digit.
const LONG_FLAG = new RegExp(
  String.raw`(?:${PASSWORD}|${TOKEN}(?=${GAP}\S{8}))(?:=|${GAP}(?=\\?["']|\S{0,100}\d))${ARGUMENT}`,
  'g',
);
const LONG_FLAG_IN_LIST = new RegExp(`(?:${PASSWORD}|${TOKEN})(?:=|${GAP})${ARGUMENT}`, 'g');

const LINE_BREAK = /\\\r?\n|\\\\(?:\\r)?\\n/g;
const STRING = String.raw`\\?'[^'\n]{0,300}'|\\?"[^"\n]{0,300}"`;
const EXPRESSION = String.raw`[\w.]{1,40}(?:\([^)\n]{0,200}\))?`;
const SPACE = String.raw`(?:\s|\\n){0,40}`;
const LIST = new RegExp(
  String.raw`(?:\[|(?<!\w)\()${SPACE}(?:${STRING})(?:,${SPACE}(?:${STRING}|${EXPRESSION})){1,200}`,
  'g',
);
const LIST_PART = new RegExp(String.raw`(${STRING})|\\n|(${EXPRESSION})|[^ ]`, 'g');

const LOOK_BACK = 120;
const COMMAND_START = /[\n|;&`("']|\\n|[,:.$#>] /;
const ONLY_LAUNCHERS = /^(?: *(?:sudo|env|exec|time|nohup|then|do|[Rr]un|RUN|[Uu]se|-|\w+=\S*) )* *$/;
/** These take the names of folders, packages and services. */
const TAKES_NAMES =
  /(?:^|[ /])(?:(?:go|cargo|npm|pnpm|yarn|dotnet|mvn|gradlew?) +(?:test|build|vet|install|add)|pytest|jest|vitest|systemctl|journalctl|(?:apt|apt-get|brew|dnf|yum|apk|pip3?) +(?:install|add|services)|(?:docker|podman|compose|kubectl|helm) (?:.* )?(?:up|logs|build|pull|start|stop|restart|port-forward|install|upgrade|patch))(?= )|^ *(?:sudo +)?(?:ls|cp|mv|rm|mkdir|grep|rg|git|tar|chown|service)(?= )/;
const STARTS_ANOTHER = / (?:exec|-exec|run|xargs|--|and|then|with|use|using) /;
const NAMING_OPTION = / --(?:name|service|profile|network|project-name|package|filter) +$/;

/** Whether a name after this text is the program being run. In doubt it is, since prose may lead up to a command. */
function isRun(before: string): boolean {
  const command = before.split(COMMAND_START).at(-1) ?? '';
  const lead = command.slice(0, command.lastIndexOf(' ') + 1);
  const prefix = command.slice(lead.length);
  if (/[/\\]$/.test(prefix)) return /bin[/\\]$|Binn\\$/.test(prefix) || ONLY_LAUNCHERS.test(lead);
  if (/^-.*=$|\w[-.@]$/.test(prefix) || NAMING_OPTION.test(lead)) return false;
  const taker = TAKES_NAMES.exec(lead);
  return !taker || STARTS_ANOTHER.test(lead.slice(taker.index));
}

function valuesIn(text: string, argument: RegExp, offset: number): Span[] {
  return Array.from(text.matchAll(argument), ({ 0: whole, index, groups }) => {
    const end = offset + index + whole.length;
    return [end - (groups?.quoted ?? groups?.bare ?? '').length, end];
  });
}

function inCommands(text: string, longFlag: RegExp, offset: number): Span[] {
  if (!text.includes(' -') && !text.includes('--')) return [];
  const found = [valuesIn(text, longFlag, offset)];
  // A command is read once, up to its end, so many names in one line cost no more than one.
  const readTo = ARGUMENTS.map(() => 0);
  for (const match of text.matchAll(PROGRAM)) {
    const { index } = match;
    const row = ARGUMENTS.findIndex((_, at) => match[at + 1] !== undefined);
    const argument = ARGUMENTS[row];
    if (!argument || index < (readTo[row] ?? 0) || !isRun(text.slice(Math.max(0, index - LOOK_BACK), index))) continue;
    COMMAND_REST.lastIndex = index;
    const command = COMMAND_REST.exec(text)?.[0] ?? '';
    readTo[row] = index + command.length;
    found.push(valuesIn(command, argument, offset + index));
  }
  return found.flat();
}

const blank = (text: string): string => ' '.repeat(text.length);

/** A list of arguments as a command line in which every character keeps its place. */
function asCommand(list: string): string {
  return list.replace(LIST_PART, (part, string?: string, expression?: string) => {
    // A variable is no password, and neither is what starts with a dash.
    if (expression) return '-'.repeat(part.length);
    if (!string) return blank(part);
    const quote = part.startsWith('\\') ? '  ' : ' ';
    const word = part.slice(quote.length, -quote.length).replace(/[\s"'`\\;|&]/g, '_');
    return (quote + word).padEnd(part.length);
  });
}

/** Where the values of password flags stand, in order. They may overlap. */
export function commandPasswords(text: string): Span[] {
  if (!text.includes('-')) return [];
  const found = [inCommands(text.replace(LINE_BREAK, blank), LONG_FLAG, 0)];
  if (/["']-/.test(text))
    for (const { 0: list, index } of text.matchAll(LIST))
      found.push(inCommands(asCommand(list), LONG_FLAG_IN_LIST, index));
  return found.flat().sort(([a], [b]) => a - b);
}
