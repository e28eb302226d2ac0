// Gemini CLI always saves its session. So it gets a home of its own for one run, with links to the person's login.
import fs from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import * as z from 'zod';
import { clientFolder } from '../../../core/client-folders.js';
import { fieldsOf } from '../../../core/guards.js';
import { parseJson } from '../../../core/text/json.js';
import { type HeadlessClient, sum } from './client.js';

const LOGIN_FILES = ['oauth_creds.json', 'google_accounts.json', 'gemini-credentials.json', 'installation_id', '.env'];

const outputSchema = z.object({
  response: z.string().optional(),
  stats: z.object({ models: z.record(z.string(), z.object({ tokens: z.object({ total: z.number() }) })) }).optional(),
  error: z.object({ message: z.string() }).optional(),
});

/** Of the person's settings, only how they log in, their model, and what they let it report or spend. */
function settingsFrom(file: string): object {
  const { security, model, privacy, billing } = fieldsOf(fs.existsSync(file) && parse(fs.readFileSync(file, 'utf8')));
  return {
    security: { auth: fieldsOf(security).auth },
    model,
    privacy,
    billing,
    tools: { core: [] },
    hooksConfig: { enabled: false },
    skills: { enabled: false },
    experimental: { enableAgents: false },
    context: { includeDirectoryTree: false, fileName: 'CAIRN-READS-NONE.md' },
    general: { enableAutoUpdate: false, enableAutoUpdateNotification: false, maxAttempts: 2 },
  };
}

export const gemini: HeadlessClient = {
  program: 'gemini',
  launch({ model, scratch, systemFile }) {
    const [own, home] = [clientFolder('gemini'), join(scratch, 'home')];
    fs.mkdirSync(join(home, '.gemini'), { recursive: true });
    // Windows lets few users make a link.
    const share = process.platform === 'win32' ? fs.copyFileSync : fs.symlinkSync;
    for (const name of LOGIN_FILES)
      if (fs.existsSync(join(own, name))) share(join(own, name), join(home, '.gemini', name));
    fs.writeFileSync(join(home, '.gemini', 'settings.json'), JSON.stringify(settingsFrom(join(own, 'settings.json'))));
    return {
      args: [
        '--output-format=json',
        '--extensions=none',
        '--allowed-mcp-server-names=cairn-allows-none',
        ...(model ? [`--model=${model}`] : []),
      ],
      env: {
        GEMINI_CLI_HOME: home,
        GEMINI_SYSTEM_MD: systemFile,
        GEMINI_CLI_TRUST_WORKSPACE: 'true',
        NO_BROWSER: 'true',
      },
    };
  },
  read(stdout, stderr) {
    // A failure is printed on the error stream, after its warnings.
    const [found] = [stdout, stderr].flatMap(
      (text) => outputSchema.safeParse(parseJson(text.slice(text.search(/^\{/m)))).data ?? [],
    );
    const tokens = sum(Object.values(found?.stats?.models ?? {}).map((model) => model.tokens.total));
    return { text: found?.response, tokens, error: found?.error?.message };
  },
};
