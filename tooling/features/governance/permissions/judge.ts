import { projectFolder } from '../../../core/project.js';
import { escapePattern } from '../../../core/text/lines.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { type DiskPath, diskPath, realPathIfReadable } from '../../../core/vault/paths.js';
import { absolute, fitsWildcard, isSurelyUnder, mayBeUnder, mayHold } from './paths.js';
import { protectionsOf } from './protected-paths.js';
import { type Answer, describeRule, type Permissions, type Rule, readPermissions } from './rules.js';
import { argumentsOf, type Call, pathsOf, programOf } from './shell/call.js';
import { DEVICE, dangerOf } from './shell/dangers.js';
import { couldBecome, isExactly, mayMatch, surelyMatches } from './shell/match.js';
import { isReadOnly, OPENS_NOTHING } from './shell/read-only.js';
import { readScript } from './shell/script.js';
import { type Action, strictest, type Verdict, verdict } from './verdict.js';

const REFUSALS = ['deny', 'ask'] as const;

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

  /** What speaks against touching a path. With `isDeep`, all that lies under it is touched too. */
  private refusals(path: string, access: Action['access'], isDeep = false): Verdict[] {
    const at = (name: string): string => absolute(this.project, name);
    const covers = (rule: Rule, test: typeof mayBeUnder): boolean =>
      rule.path !== undefined &&
      (rule.access ?? access) === access &&
      this.isForTool(rule, false) &&
      (rule.path.includes('*') && test === mayBeUnder
        ? [path, realPathIfReadable(path)].some((one) => fitsWildcard(one, this.project, rule.path ?? ''))
        : test(path, at(rule.path.replace(/[^/]*\*.*/, '*'))));
    return [
      ...protectionsOf(path, { vault: this.vault, project: this.project, access, isDeep }),
      ...this.by(REFUSALS, (rule) => covers(rule, mayBeUnder), path),
      ...this.by(REFUSALS, (rule) => isDeep && covers(rule, mayHold), path).map(
        (found): Verdict => ({ ...found, action: 'ask' }),
      ),
    ];
  }

  private file(path: string, access: Action['access'], usual: Verdict): Verdict[] {
    const allows = (rule: Rule): boolean =>
      rule.path === undefined
        ? this.action.shell === undefined && this.isForTool(rule, true)
        : (rule.access ?? access) === access &&
          this.isForTool(rule, false) &&
          (rule.path.includes('*')
            ? fitsWildcard(realPathIfReadable(path), this.project, rule.path)
            : isSurelyUnder(path, absolute(this.project, rule.path)));
    if (DEVICE.test(path) && (access === 'write' || path.startsWith('/dev/')))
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
      ...files.flatMap(({ path, access }) =>
        path === null
          ? [verdict('ask', 'doubt', 'it redirects to a file that is not known yet')]
          : this.file(
              path,
              access,
              verdict(access === 'read' ? 'allow' : 'ask', 'default', `no rule is about writing ${path}`, path, [
                { path, access },
              ]),
            ),
      ),
    ];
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
    const program = programOf(call);
    const isDeep =
      program === 'rg' ||
      (program === 'git' && argumentsOf(call)[0] === 'grep') ||
      (program !== 'ls' && argumentsOf(call).some((text) => /^(?:-[a-z]*r|--(?:rec|deref|dir))/i.test(text)));
    const named = OPENS_NOTHING.test(program) || call.isPlainWrapper ? [] : pathsOf(call);
    const paths =
      isDeep && argumentsOf(call).filter((text) => !text.startsWith('-')).length < (program === 'git' ? 3 : 2)
        ? [...named, ...call.folders.flatMap((folder) => folder ?? [])]
        : named;
    const refusals = [
      ...(danger ? [verdict('deny', 'built-in', `built-in: it ${danger}`, line)] : []),
      ...by(REFUSALS, mayMatch),
      ...(call.words.some(({ text, isKnown }) => !isKnown && /\$\{?\w{0,60}(?:KEY|TOKEN|SECRET|PASS)/.test(text)) &&
      onlyReads
        ? [verdict('ask', 'doubt', 'built-in: it may print a credential', line)]
        : []),
      ...paths.flatMap((path) => this.refusals(path, onlyReads ? 'read' : 'write', isDeep)),
    ];
    if (call.isGuess) return refusals;
    if (!call.words[0]?.isKnown) return [...refusals, verdict('ask', 'doubt', 'its program is not known yet', line)];
    const [allowed] = by(['allow'], surelyMatches);
    const waiting = this.permissions.waiting.find(({ shell }) => shell && surelyMatches(shell, call, this.project));
    const unmatched = waiting ? `allow ${describeRule(waiting)} waits for \`cairn trust\`` : 'no rule matches';
    return [
      ...refusals,
      ...by(REFUSALS, couldBecome).map((found): Verdict => ({ ...found, action: 'ask' })),
      allowed ??
        (call.isPlainWrapper || (onlyReads && !call.folders.includes(null))
          ? verdict('allow', 'built-in', 'built-in: it only reads', line)
          : verdict(
              'ask',
              'default',
              unmatched,
              line,
              call.words.every(({ isKnown }) => isKnown) ? [{ shell: line, exact: true }] : [],
            )),
    ];
  }
}

/** What the rules say. It runs nothing and records nothing. */
export function judgeAction(vault: DiskPath, action: Action): Verdict & { permissions: Permissions; parts: Verdict[] } {
  const judge = new Judge(vault, action);
  const parts = judge.all();
  return { ...strictest(parts), permissions: judge.permissions, parts };
}
