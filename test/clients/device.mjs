// A throwaway device, and how each client runs headless on it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../dist/cairn.cjs', import.meta.url));

/** `files` is what a person would have set up. The flags and `trust` stand for the consent that they would give. */
export const CLIENTS = {
  'claude-code': (url) => ({
    files: {},
    env: {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: 'dummy',
      DISABLE_TELEMETRY: '1',
      CLAUDE_CODE_ENABLE_TODO_TOOLS: '1',
      DISABLE_AUTOUPDATER: '1',
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    },
    command: (prompt, ...more) => ['claude', '-p', prompt, ...more, '--allowedTools', 'mcp__cairn'],
  }),
  codex: (url) => ({
    files: {
      '.codex/config.toml': `model = "mock"\nmodel_provider = "mock"\ncheck_for_update_on_startup = false\n[analytics]\nenabled = false\n[features]\nplugins = false\n[tools.update_plan]\nenabled = true\n[model_providers.mock]\nname = "mock"\nbase_url = "${url}/v1"\nenv_key = "MOCK_KEY"\nwire_api = "responses"\n`,
    },
    env: { MOCK_KEY: 'dummy' },
    command: (prompt) => ['codex', 'exec', '--dangerously-bypass-hook-trust', prompt],
  }),
  gemini: (url) => ({
    files: {
      '.gemini/settings.json': JSON.stringify({
        security: { auth: { selectedType: 'gemini-api-key' } },
        privacy: { usageStatisticsEnabled: false },
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
        mcpServers: { cairn: { command: 'cairn', args: ['mcp'], trust: true } },
      }),
    },
    env: { GEMINI_API_KEY: 'dummy', GOOGLE_GEMINI_BASE_URL: url, GEMINI_CLI_TRUST_WORKSPACE: 'true' },
    command: (prompt) => ['gemini', '-m', 'gemini-2.5-flash', '-p', prompt],
  }),
  opencode: (url) => ({
    files: {
      '.config/opencode/opencode.json': JSON.stringify({
        model: 'mock/m',
        share: 'disabled',
        provider: {
          mock: {
            npm: '@ai-sdk/openai-compatible',
            options: { baseURL: `${url}/v1`, apiKey: 'dummy' },
            models: { m: { limit: { context: 200_000, output: 4000 } } },
          },
        },
      }),
    },
    env: { OPENCODE_DISABLE_AUTOUPDATE: '1', OPENCODE_DISABLE_MODELS_FETCH: '1', npm_config_offline: 'true' },
    command: (prompt) => ['opencode', 'run', prompt],
  }),
};

export class Device {
  constructor() {
    this.home = fs.mkdtempSync(path.join(process.env.SCRATCH, 'home-'));
    this.vault = path.join(this.home, 'my notes');
    this.project = path.join(this.home, 'shop');
    this.write({
      '.gitconfig': '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n',
      'shop/README.md': 'A shop.',
    });
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(this.home, name)), { recursive: true });
      fs.writeFileSync(path.join(this.home, name), content);
    }
  }

  start([command, ...args], env = {}, detached = false) {
    return spawn(command, args, {
      cwd: this.project,
      env: { PATH: process.env.PATH, HOME: this.home, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: 120_000,
      detached,
    });
  }

  /** Runs a command until `moment`, and then kills its whole group, since a client may be a wrapper around a binary. */
  async runAndKill(command, env, moment) {
    const child = this.start(command, env, true);
    const output = Promise.all([text(child.stdout), text(child.stderr)]);
    const exit = once(child, 'exit');
    if (await Promise.race([moment.then(() => false), exit])) throw new Error(`It ended too early: ${await output}`);
    process.kill(-child.pid, 'SIGKILL');
    await exit;
  }

  async run([command, ...args], env = {}) {
    const child = this.start([command, ...args], env);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}\n${stdout}\n${stderr}`);
    return stdout;
  }

  async cairn(...args) {
    return JSON.parse(await this.run([process.execPath, BIN, '--json', ...args]));
  }

  /** Sets a client up and connects it. Returns the function that sends it a prompt. */
  async connect(name, url, ...flags) {
    const { files, env, command } = CLIENTS[name](url);
    this.write(files);
    await this.run(['git', 'init']);
    await this.cairn('connect', name, ...flags);
    return (...args) => this.run(command(...args), env);
  }
}
