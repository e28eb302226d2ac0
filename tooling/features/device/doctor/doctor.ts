import fs from 'node:fs';
import { DAY_MS } from '../../../core/clock.js';
import { messageOf } from '../../../core/errors.js';
import { gitClient } from '../../../core/git/client.js';
import { GitConfig } from '../../../core/git/config.js';
import { isGitCrypt } from '../../../core/git/git-crypt.js';
import { hasHooks } from '../../../core/git/hooks.js';
import { findRepository, pathspec, type Repository, unfinishedCommand } from '../../../core/git/repository.js';
import { filtersOf } from '../../../core/git/rules.js';
import { git, gitOrNull, nulFields } from '../../../core/git/run.js';
import { settingsProblemsIn } from '../../../core/settings/problems.js';
import { clip, plural } from '../../../core/text/lines.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { deviceLogFile, troubleSince } from '../../../core/vault/device-log.js';
import { POLICY_FILE, SETTINGS_FILE, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { modelStatus } from '../../models/index.js';
import { updateIndex } from '../status/update-index.js';
import { reviewTrust } from '../trust/index.js';

export interface Checkup {
  name: string;
  status: 'ok' | 'warning' | 'error';
  message: string;
  /** The command that mends it. */
  fix?: string;
}

type Verdict = Omit<Checkup, 'name'>;

const REMOTE_SILENCE_MS = 10_000;

const ok = (message: string): Verdict => ({ status: 'ok', message });
const warning = (message: string, fix: string): Verdict => ({ status: 'warning', message, fix });
const fault = (message: string, fix: string): Verdict => ({ status: 'error', message, fix });

/** A check that fails is a finding, and stops no other. */
export async function examined(name: string, fix: string, check: () => Promise<Verdict> | Verdict): Promise<Checkup> {
  try {
    return { name, ...(await check()) };
  } catch (error) {
    return { name, ...fault(clip(redactSecrets(messageOf(error)).text, 300), fix) };
  }
}

async function checkGit({ root }: Vault, repository: Repository | null): Promise<Verdict> {
  const version = await git(root, ['--version']);
  if (!repository) return fault('the vault is not in a git repository', `cairn init ${shellWord(root)}`);
  const unfinished = unfinishedCommand(repository);
  if (unfinished) return fault(`a git ${unfinished} is in progress`, `git ${unfinished} --continue`);
  if ((await gitOrNull(root, ['symbolic-ref', '--quiet', 'HEAD'])) === null)
    return fault('no branch is checked out', 'git switch BRANCH');
  if ((await gitOrNull(root, ['var', 'GIT_COMMITTER_IDENT'])) !== null) return ok(version);
  return fault(
    'git does not know who you are',
    'git config --global user.name "Your Name" && git config --global user.email you@example.com',
  );
}

async function checkHooks(repository: Repository): Promise<Verdict> {
  if (!(await hasHooks(repository))) return fault('the git hooks are not installed', 'cairn hooks install');
  const script = await gitOrNull(repository.top, ['config', 'cairn.script']);
  return script && fs.existsSync(script)
    ? ok('installed')
    : fault(`the git hooks call ${script ?? 'a Cairn'} that is gone`, 'cairn hooks install');
}

async function checkMergeDriver({ top, prefix }: Repository): Promise<Verdict> {
  const driver = await gitOrNull(top, ['config', 'merge.cairn.driver']);
  const attribute = await git(top, ['check-attr', 'merge', '--', `${prefix}note.md`]);
  return driver && attribute.endsWith(': cairn')
    ? ok('installed')
    : fault('`git pull` would merge notes line by line', 'cairn hooks install');
}

async function checkRemote({ top }: Repository, offline: boolean): Promise<Verdict> {
  const names = (await git(top, ['remote'])).split('\n').filter(Boolean);
  const tracked = await gitOrNull(top, [
    'config',
    `branch.${await gitOrNull(top, ['branch', '--show-current'])}.remote`,
  ]);
  const remote = tracked ?? names.find((name) => name === 'origin') ?? names[0];
  if (!remote)
    return warning('there is none, so this device has the only copy', 'git remote add origin URL && cairn sync');
  if (offline) return ok(`${remote}, not contacted`);
  await gitClient(top, { GIT_TERMINAL_PROMPT: '0' }, REMOTE_SILENCE_MS).raw(['ls-remote', '--heads', '--', remote]);
  const ahead = await gitOrNull(top, ['rev-list', '--count', '@{upstream}..HEAD']);
  if (ahead === '0') return ok(`${remote} answers`);
  return warning(
    ahead === null
      ? `${remote} answers, and has never been synced with`
      : `${plural(Number(ahead), 'commit')} not pushed to ${remote}`,
    'cairn sync',
  );
}

async function checkIndex(vault: Vault): Promise<Verdict> {
  const { notes, problems } = await updateIndex(vault, {});
  const [state] = await vault.index.read((db) => db.column<string>('PRAGMA quick_check(1)'), { refresh: false });
  if (state !== 'ok') return fault('the index is damaged', 'cairn index --rebuild');
  return problems.length > 0
    ? warning(`${plural(notes, 'note')}, with ${plural(problems.length, 'problem')}`, 'cairn check')
    : ok(plural(notes, 'note'));
}

async function checkModels(vault: Vault, offline: boolean): Promise<Verdict> {
  const { models } = await modelStatus(vault, { test: !offline });
  const broken = models.find(({ problem }) => problem);
  if (!broken)
    return ok(
      models.map(({ role, provider, model, reads }) => `${role}: ${reads ? provider : model}`).join(', ') ||
        'none is set, and none is needed',
    );
  if (broken.reads) return warning(broken.problem ?? '', 'cairn model --test');
  const key = /environment variable (\w+)/.exec(broken.problem ?? '')?.[1];
  return warning(
    broken.problem ?? '',
    !broken.trusted ? 'cairn trust' : key ? `export ${key}=...` : `cairn model set ${broken.role} --help`,
  );
}

async function checkTrust(vault: Vault): Promise<Verdict> {
  const waiting = (await reviewTrust(vault, { dryRun: true })).items.filter(({ status }) => status !== 'trusted');
  return waiting.length > 0
    ? warning(`waiting: ${clip(waiting.map(({ id }) => id).join(', '), 200)}`, 'cairn trust')
    : ok('nothing waits');
}

function checkSettings({ root }: Vault, file: VaultPath): Verdict {
  const problems = settingsProblemsIn(root, [file]);
  const worst = problems.find(({ severity }) => severity === 'error') ?? problems[0];
  if (!worst) return ok('valid');
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more; see \`cairn check\`)` : '';
  return { status: worst.severity, message: `line ${worst.line}: ${worst.message}${more}`, fix: `$EDITOR ${file}` };
}

function checkLog(): Verdict {
  const lines = troubleSince(new Date(Date.now() - DAY_MS));
  return lines.length > 0
    ? warning(
        `${plural(lines.length, 'problem')} in the last day; the last: ${clip(lines.at(-1) ?? '', 200)}`,
        `tail ${shellWord(deviceLogFile())}`,
      )
    : ok('no problem in the last day');
}

/** Only for a vault that has files with a filter. */
async function filterChecks(repository: Repository): Promise<Promise<Checkup>[]> {
  const { top } = repository;
  const files = nulFields(
    (await gitOrNull(top, ['ls-files', '-z', '--', pathspec(repository)]).catch(() => null)) ?? '',
  );
  const names = [...new Set((await filtersOf(top, files)).values())];
  return names.map((name) =>
    examined('filter', 'git check-attr filter FILE', async () => {
      if ((await GitConfig.read(top)).canFilter(name, 'clean')) return ok(`${name} is set up`);
      const remedy = isGitCrypt(name)
        ? 'git-crypt unlock'
        : name === 'lfs'
          ? 'git lfs install --skip-repo'
          : `git config ${shellWord(`filter.${name}.clean`)} COMMAND`;
      return warning(`${name} is not set up here, so its files can be neither read nor synced`, remedy);
    }),
  );
}

/** With `offline`, neither the remote nor a model is contacted. */
export async function examineVault(vault: Vault, offline: boolean): Promise<Checkup[]> {
  const repository = findRepository(vault.root);
  const gitChecks = repository
    ? [
        examined('hooks', 'cairn hooks install', () => checkHooks(repository)),
        examined('merge driver', 'cairn hooks install', () => checkMergeDriver(repository)),
        ...(await filterChecks(repository)),
        examined('remote', 'git fetch --all', () => checkRemote(repository, offline)),
      ]
    : [];
  return Promise.all([
    examined('git', 'install git from https://git-scm.com', () => checkGit(vault, repository)),
    ...gitChecks,
    examined('settings', '$EDITOR cairn.yaml', () => checkSettings(vault, SETTINGS_FILE)),
    examined('policy', '$EDITOR policy.yaml', () => checkSettings(vault, POLICY_FILE)),
    examined('index', 'cairn index --rebuild', () => checkIndex(vault)),
    examined('model', '$EDITOR cairn.yaml', () => checkModels(vault, offline)),
    examined('trust', '$EDITOR cairn.yaml', () => checkTrust(vault)),
    examined('background', 'cairn doctor --verbose', checkLog),
  ]);
}
