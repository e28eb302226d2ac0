import fs from 'node:fs';
import { shellWord } from '../../core/text/shell-word.js';
import { readDevice } from '../../core/vault/device.js';
import { type Checkup, examined } from '../../features/device/doctor/index.js';
import { connect, installedClients } from './connect.js';
import { findClient } from './index.js';

/** A client is in order when connecting it again would change nothing. */
export async function examineClients(vault: string): Promise<Checkup[]> {
  const all = readDevice().connections ?? [];
  const connected = all.filter(
    (other) => other.vault === vault && (other.project === null || fs.existsSync(other.project)),
  );
  const checkups = connected.map(({ client: name, project }) => {
    const fix = project
      ? `cd ${shellWord(project)} && cairn --vault ${shellWord(vault)} connect ${name} --project`
      : `cairn connect ${name}`;
    return examined(name, fix, () => {
      const client = findClient(name);
      const stale = connect(client, vault, { project, dryRun: true }).files.filter(
        ({ status }) => status !== 'unchanged',
      );
      if (stale.length > 0)
        return {
          status: 'error',
          message: `missing or out of date in ${stale.map(({ path }) => path).join(', ')}`,
          fix,
        };
      if (client.lacksConsent?.())
        return {
          status: 'warning',
          message: `${client.title} skips the hooks until you trust them`,
          fix: `${client.program}   # then /hooks`,
        };
      return { status: 'ok', message: project ? `connected in ${project}` : 'connected' };
    });
  });
  const unconnected = installedClients().filter(({ name }) => !all.some(({ client }) => client === name));
  return [
    ...(await Promise.all(checkups)),
    ...unconnected.map(
      ({ name, title }): Checkup => ({
        name,
        status: 'warning',
        message: `${title} is here, and not connected`,
        fix: `cairn connect ${name}`,
      }),
    ),
  ];
}
