import { projectFolder } from '../../../core/project.js';
import type { Rule } from '../../../core/settings/sections/permissions.js';
import { escapePattern } from '../../../core/text/lines.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { type DiskPath, diskPath, realPathIfReadable } from '../../../core/vault/paths.js';
import { absolute, fitsWildcard, isSurelyUnder, mayBeUnder, mayHold } from './paths.js';
import { protectionsOf } from './protected-paths.js';
import { type Answer, describeRule, type Permissions, readPermissions } from './rules.js';
import { argumentsOf, type Call, pathsOf, programOf } from './shell/call.js';
import { DEVICE, dangerOf } from './shell/dangers.js';
import { couldBecome, isExactly, mayMatch, surelyMatches } from './shell/match.js';
import { isReadOnly, OPENS_NOTHING } from './shell/read-only.js';
import { readScript } from './shell/script.js';
import { type Action, strictest, type Verdict, verdict } from './verdict.js';

const REFUSALS = ['deny', 'ask'] as const;
const SECRET_VARIABLE = /\$\{?\w{0,60}(?:KEY|TOKEN|SECRET|PASS)/;

function goesIntoFolders(call: Call): boolean {
  const program = programOf(call);
  const isSearcher = program === 'rg' || (program === 'git' && argumentsOf(call)[0] === 'grep');
  const hasRecursiveFlag = argumentsOf(call).some((text) => /^(?:-[a-z]*r|--(?:rec|deref|dir))/i.test(text));
  return isSearcher || (program !== 'ls' && hasRecursiveFlag);
}

/** A search that names only its pattern goes through the working folder. */
function touchedPaths(call: Call, isDeep: boolean): string[] {
  const program = programOf(call);
  const named = OPENS_NOTHING.test(program) || call.isPlainWrapper ? [] : pathsOf(call);
  const operands = argumentsOf(call).filter((text) => !text.startsWith('-'));
  const namesNoFolder = operands.length < (program === 'git' ? 3 : 2);
  return isDeep && namesNoFolder ? [...named, ...call.folders.flatMap((folder) => folder ?? [])] : named;
}

class Judge {
  private readonly project: DiskPath;
  readonly permissions: Permissions;

  constructor(
    private readonly vault: DiskPath,
    private readonly action: Action,
  ) {
    this.project = diskPath(action.folder) === vault ? vault : projectFolder(action.folder);
    this.permissions = readPermissions(vault, action.project ? projectFolder(action.project) : this.project);
  }

  all(): Verdict[] {
    const { tool, shell, paths = [], access = 'write', folder, otherwise = 'ask' } = this.action;
    const { fault } = this.permissions;
    const general = [
      ...(fault ? [verdict('ask', 'doubt', fault)] : []),
      ...this.by(REFUSALS, (rule) => !rule.path && this.isForTool(rule, true), tool),
    ];
    if (shell !== undefined) return [...general, ...this.script(shell)];
    const usual = verdict(
      otherwise,
      'default',
      otherwise === 'ask' ? 'no rule matches' : 'allowed unless a rule says otherwise',
      tool,
      [{ tool }],
    );
    if (paths.length === 0)
      return [...general, this.by(['allow'], (rule) => !rule.path && this.isForTool(rule, true), tool)[0] ?? usual];
    return [
      ...general,
      ...paths.flatMap((path) =>
        this.file(absolute(folder, path), access, { ...usual, proposals: [{ tool, path: absolute(folder, path) }] }),
      ),
    ];
  }

  private by(answers: readonly Answer[], test: (rule: Rule) => boolean, subject: string): Verdict[] {
    return answers.flatMap((answer) =>
      this.permissions[answer]
        .filter(test)
        .map((rule) => verdict(answer, 'policy', `${answer} ${describeRule(rule)}`, subject)),
    );
  }

  private isForTool({ tool }: Rule, mustName: boolean): boolean {
    return tool === undefined
      ? !mustName
      : new RegExp(`^${tool.split('*').map(escapePattern).join('.*')}$`, 'i').test(this.action.tool);
  }

  private isAboutPath(rule: Rule, access: Action['access'], fits: (pattern: string) => boolean): boolean {
    const isForThisAccess = (rule.access ?? access) === access;
    return rule.path !== undefined && isForThisAccess && this.isForTool(rule, false) && fits(rule.path);
  }

  /** What speaks against touching a path. With `isDeep`, all that lies under it is touched too. */
  private refusals(path: string, access: Action['access'], isDeep = false): Verdict[] {
    // A wildcard stands for anything from its folder down.
    const reachOf = (pattern: string): string => absolute(this.project, pattern.replace(/[^/]*\*.*/, '*'));
    const covers = (pattern: string): boolean =>
      pattern.includes('*')
        ? [path, realPathIfReadable(path)].some((one) => fitsWildcard(one, this.project, pattern))
        : mayBeUnder(path, reachOf(pattern));
    const liesBelow = (pattern: string): boolean => isDeep && mayHold(path, reachOf(pattern));
    return [
      ...protectionsOf(path, { vault: this.vault, project: this.project, access, isDeep }),
      ...this.by(REFUSALS, (rule) => this.isAboutPath(rule, access, covers), path),
      ...this.by(REFUSALS, (rule) => this.isAboutPath(rule, access, liesBelow), path).map(
        (found): Verdict => ({ ...found, action: 'ask' }),
      ),
    ];
  }

  private file(path: string, access: Action['access'], usual: Verdict): Verdict[] {
    const surelyCovers = (pattern: string): boolean =>
      pattern.includes('*')
        ? fitsWildcard(realPathIfReadable(path), this.project, pattern)
        : isSurelyUnder(path, absolute(this.project, pattern));
    const allowsWholeTool = (rule: Rule): boolean =>
      rule.path === undefined && this.action.shell === undefined && this.isForTool(rule, true);
    const allows = (rule: Rule): boolean => allowsWholeTool(rule) || this.isAboutPath(rule, access, surelyCovers);
    const reachesDevice = DEVICE.test(path) && (access === 'write' || path.startsWith('/dev/'));
    if (reachesDevice)
      return [
        verdict('deny', 'built-in', 'built-in: it overwrites a disk or a system file, or opens a connection', path),
      ];
    return [...this.refusals(path, access, this.action.isDeep), this.by(['allow'], allows, path)[0] ?? usual];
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
      ...touchedPaths(call, isDeep).flatMap((path) => this.refusals(path, onlyReads ? 'read' : 'write', isDeep)),
    ];
    if (call.isGuess) return refusals;
    if (!call.words[0]?.isKnown) return [...refusals, verdict('ask', 'doubt', 'its program is not known yet', line)];
    const [allowed] = by(['allow'], surelyMatches);
    return [
      ...refusals,
      ...by(REFUSALS, couldBecome).map((found): Verdict => ({ ...found, action: 'ask' })),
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
  const judge = new Judge(vault, action);
  const parts = judge.all();
  return { ...strictest(parts), permissions: judge.permissions, parts };
}
