import { projectFolder } from '../../../core/project.js';
import type { Rule } from '../../../core/settings/sections/permissions.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { type DiskPath, diskPath, realPathIfReadable } from '../../../core/vault/paths.js';
import { absolute, fitsWildcard, isSurelyUnder, mayBeUnder, mayHold } from './paths.js';
import { lockOn, protectionsOf, type Use } from './protected-paths.js';
import { type Answer, describeRule, type Permissions, readPermissions } from './rules.js';
import type { Call } from './shell/call.js';
import { DEVICE, dangerOf } from './shell/dangers.js';
import { couldBecome, isExactly, mayMatch, surelyMatches } from './shell/match.js';
import { isReadOnly } from './shell/read-only.js';
import { readScript } from './shell/script.js';
import { goesIntoFolders, touchedPaths } from './shell/touched.js';
import { asSh } from './shell/windows.js';
import { couldName, mayName, OWN_SERVER, surelyNames } from './tool-names.js';
import { type Action, strictest, type Verdict, verdict } from './verdict.js';

const REFUSALS = ['deny', 'ask'] as const;
const SECRET_VARIABLE = /\$\{?\w{0,60}(?:KEY|TOKEN|SECRET|PASS)/;

const EITHER = ['read', 'write'] as const;

const isRefusal = ({ action, source }: Verdict): boolean => action !== 'allow' && source !== 'default';
/** For a rule that may apply, and may not. */
const asQuestion = (found: Verdict): Verdict => ({ ...found, action: 'ask' });

class Judge {
  readonly permissions: Permissions;

  /** A rule's relative path starts at `project`. */
  constructor(
    private readonly vault: DiskPath,
    private readonly action: Action,
    private readonly project: DiskPath,
  ) {
    this.permissions = readPermissions(vault, action.project ? projectFolder(action.project) : project);
  }

  all(): Verdict[] {
    const { tool, shell, commands = [], paths = [], access = 'write', folder, otherwise = 'ask' } = this.action;
    const { fault } = this.permissions;
    const wholeTools =
      (fits: typeof mayName) =>
      (rule: Rule): boolean =>
        !rule.path && rule.tool !== undefined && fits(rule.tool, this.action);
    const general = [
      ...(fault ? [verdict('ask', 'doubt', fault)] : []),
      ...this.by(REFUSALS, wholeTools(mayName), tool),
      ...this.by(REFUSALS, wholeTools(couldName), tool).map(asQuestion),
      ...commands.flatMap((command) => this.script(command)).filter(isRefusal),
    ];
    const reason = otherwise === 'ask' ? 'no rule matches' : 'allowed unless a rule says otherwise';
    const usual = verdict(otherwise, 'default', reason, tool, [{ tool }]);
    const files = paths
      .map((path) => absolute(folder, path))
      .flatMap((path) => this.file(path, access, { ...usual, proposals: [{ tool, path }] }));
    if (shell !== undefined)
      return [
        ...general,
        ...files.filter(isRefusal),
        ...(this.action.isWindowsShell ? this.windowsScript(shell) : this.script(shell)),
      ];
    return [
      ...general,
      ...(files.length > 0 ? files : [this.by(['allow'], wholeTools(surelyNames), tool)[0] ?? usual]),
    ];
  }

  private by(answers: readonly Answer[], test: (rule: Rule) => boolean, subject: string): Verdict[] {
    return answers.flatMap((answer) =>
      this.permissions[answer]
        .filter(test)
        .map((rule) => verdict(answer, 'policy', `${answer} ${describeRule(rule)}`, subject)),
    );
  }

  private isAboutPath(rule: Rule, uses: readonly Use[], fits: (pattern: string) => boolean, names = mayName): boolean {
    const isForThisTool = rule.tool === undefined || names(rule.tool, this.action);
    return rule.path !== undefined && (!rule.access || uses.includes(rule.access)) && isForThisTool && fits(rule.path);
  }

  /** What speaks against touching a path. `uses` are all that may be made of it. With `isDeep`, all under it is touched too. */
  private refusals(path: string, uses: readonly Use[], isDeep = false): Verdict[] {
    // A wildcard stands for anything from its folder down.
    const reachOf = (pattern: string): string => absolute(this.project, pattern.replace(/[^/]*\*.*/, '*'));
    const covers = (pattern: string): boolean =>
      pattern.includes('*')
        ? [path, realPathIfReadable(path)].some((one) => fitsWildcard(one, this.project, pattern))
        : mayBeUnder(path, reachOf(pattern));
    const liesBelow = (pattern: string): boolean => isDeep && mayHold(path, reachOf(pattern));
    return [
      ...protectionsOf(path, { vault: this.vault, project: this.project, uses, isDeep }),
      // Cairn's own tools refuse a locked note themselves, and know which of their paths they only read.
      ...(this.action.mcp?.server === OWN_SERVER ? [] : lockOn(path, this.vault, uses)),
      ...this.by(REFUSALS, (rule) => this.isAboutPath(rule, uses, covers), path),
      ...this.by(REFUSALS, (rule) => this.isAboutPath(rule, uses, liesBelow), path).map(asQuestion),
    ];
  }

  private file(path: string, access: Use, usual: Verdict): Verdict[] {
    const surelyCovers = (pattern: string): boolean =>
      pattern.includes('*')
        ? fitsWildcard(realPathIfReadable(path), this.project, pattern)
        : isSurelyUnder(path, absolute(this.project, pattern));
    const allowsWholeTool = (rule: Rule): boolean =>
      rule.path === undefined &&
      this.action.shell === undefined &&
      rule.tool !== undefined &&
      surelyNames(rule.tool, this.action);
    const allows = (rule: Rule): boolean =>
      allowsWholeTool(rule) || this.isAboutPath(rule, [access], surelyCovers, surelyNames);
    const reachesDevice = DEVICE.test(path) && (access === 'write' || path.startsWith('/dev/'));
    if (reachesDevice)
      return [
        verdict('deny', 'built-in', 'built-in: it overwrites a disk or a system file, or opens a connection', path),
      ];
    return [
      ...this.refusals(path, this.action.isUnsure ? EITHER : [access], this.action.isDeep),
      this.by(['allow'], allows, path)[0] ?? usual,
    ];
  }

  private script(source: string): Verdict[] {
    const { calls, files, doubts, dangers } = readScript(source, this.action.folder);
    return [
      verdict('allow', 'default', 'it runs nothing'),
      ...doubts.map((doubt) => verdict('ask', 'doubt', doubt)),
      ...dangers.map((danger) => verdict('deny', 'built-in', `built-in: it ${danger}`)),
      ...calls.flatMap((call) => this.call(call)),
      ...files.flatMap(({ path, access }) => this.redirection(path, access)),
    ];
  }

  /** Only a rule for this very text can allow it. */
  private windowsScript(source: string): Verdict[] {
    const [allowed] = this.by(['allow'], ({ shell, exact }) => exact === true && shell === source.trim(), source);
    const unread = verdict('ask', 'default', 'no exact rule matches, and no other can allow PowerShell', source, [
      { shell: source.trim(), exact: true },
    ]);
    return [...this.script(asSh(source)).filter(isRefusal), allowed ?? unread];
  }

  private redirection(path: string | null, access: 'read' | 'write'): Verdict[] {
    if (path === null) return [verdict('ask', 'doubt', 'it redirects to a file that is not known yet')];
    const answer = access === 'read' ? 'allow' : 'ask';
    return this.file(
      path,
      access,
      verdict(answer, 'default', `no rule is about writing ${path}`, path, [{ path, access }]),
    );
  }

  private call(call: Call): Verdict[] {
    const line = call.words.map(({ text }) => shellWord(text)).join(' ');
    const by = (answers: readonly Answer[], test: typeof mayMatch): Verdict[] =>
      this.by(
        answers,
        ({ shell, exact }) => shell !== undefined && (exact ? isExactly : test)(shell, call, this.project),
        line,
      );
    const danger = dangerOf(call, this.vault);
    const onlyReads = isReadOnly(call);
    const isDeep = goesIntoFolders(call);
    const mayPrintCredential =
      onlyReads && call.words.some(({ text, isKnown }) => !isKnown && SECRET_VARIABLE.test(text));
    const refusals = [
      ...(danger ? [verdict('deny', 'built-in', `built-in: it ${danger}`, line)] : []),
      ...by(REFUSALS, mayMatch),
      ...(mayPrintCredential ? [verdict('ask', 'doubt', 'built-in: it may print a credential', line)] : []),
      ...touchedPaths(call, isDeep).flatMap((path) => this.refusals(path, onlyReads ? ['read'] : EITHER, isDeep)),
    ];
    if (call.isGuess) return refusals;
    if (!call.words[0]?.isKnown) return [...refusals, verdict('ask', 'doubt', 'its program is not known yet', line)];
    const [allowed] = by(['allow'], surelyMatches);
    return [
      ...refusals,
      ...by(REFUSALS, couldBecome).map(asQuestion),
      allowed ?? this.withoutRule(call, line, onlyReads),
    ];
  }

  private withoutRule(call: Call, line: string, onlyReads: boolean): Verdict {
    const readsInKnownFolder = onlyReads && !call.folders.includes(null);
    if (call.isPlainWrapper || readsInKnownFolder) return verdict('allow', 'built-in', 'built-in: it only reads', line);
    const waiting = this.permissions.waiting.find(({ shell }) => shell && surelyMatches(shell, call, this.project));
    const reason = waiting ? `allow ${describeRule(waiting)} waits for \`cairn trust\`` : 'no rule matches';
    const isFullyKnown = call.words.every(({ isKnown }) => isKnown);
    return verdict('ask', 'default', reason, line, isFullyKnown ? [{ shell: line, exact: true }] : []);
  }
}

/** What the rules say. It runs nothing and records nothing. */
export function judgeAction(vault: DiskPath, action: Action): Verdict & { permissions: Permissions; parts: Verdict[] } {
  const projectOf = (folder: string): DiskPath => (diskPath(folder) === vault ? vault : projectFolder(folder));
  const own = projectOf(action.folder);
  const judge = new Judge(vault, action, own);
  const others = new Set((action.openProjects ?? []).map(projectOf).filter((project) => project !== own));
  const parts = [
    ...judge.all(),
    ...[...others].flatMap((project) => new Judge(vault, action, project).all().filter(isRefusal)),
  ];
  return { ...strictest(parts), permissions: judge.permissions, parts };
}
