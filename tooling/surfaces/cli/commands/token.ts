import type * as feature from '../../../features/governance/tokens/index.js';
import { addCommand, type Register } from '../command.js';
import { columns, warn } from '../terminal.js';

const load = (): Promise<typeof feature> => import('../../../features/governance/tokens/index.js');

export const token: Register = (program, session) => {
  const examples = ['cairn token new editor --role reader', 'cairn token list', 'cairn token revoke editor'];
  const group = addCommand(program, { usage: 'token', summary: 'manage the bearer tokens of `cairn serve`', examples });
  addCommand(group, { usage: 'new <name>', summary: 'make a token, and print it once', examples })
    .option('--role <role>', 'reader, agent (the default) or admin')
    .option('--room <room>', 'open only this room')
    .action(async (name: string, options: object) => {
      session.answer(await (await load()).createToken(await session.vault(), { name, ...options }), (made) => {
        warn('Keep this token now: only its hash is stored.');
        return [made.token];
      });
    });
  addCommand(group, { usage: 'list', summary: 'list the tokens', examples }).action(async () => {
    session.answer(await (await load()).listTokens(await session.vault(), {}), ({ tokens }) =>
      tokens.length > 0
        ? columns(tokens.map(({ name, role, room = '', created }) => [name, role, created.slice(0, 10), room]))
        : ['There are no tokens.'],
    );
  });
  addCommand(group, { usage: 'revoke <name>', summary: 'revoke a token', examples }).action(async (name: string) => {
    session.answer(await (await load()).revokeToken(await session.vault(), { name }), ({ revoked }) => [
      `Revoked ${revoked}.`,
    ]);
  });
};
