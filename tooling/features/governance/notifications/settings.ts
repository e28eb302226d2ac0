import type * as z from 'zod';
import { toYaml } from '../../../core/note/compose.js';
import { type Channel, channelsSection, notifySection } from '../../../core/settings/sections/notifications.js';
import { readSection } from '../../../core/settings/settings.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';

export interface NotifySettings {
  channels: z.output<typeof channelsSection>;
  notify: z.output<typeof notifySection>;
}

export const notifySettings = ({ root }: Vault): NotifySettings => ({
  channels: readSection(root, 'channels', channelsSection),
  notify: readSection(root, 'notify', notifySection),
});

export const asTrustable = (name: string, channel: Channel): Trustable => ({
  id: `channel:${name}`,
  content: toYaml(channel),
});
export const trustableChannels = (vault: Vault): Trustable[] =>
  Object.entries(notifySettings(vault).channels).map((pair) => asTrustable(...pair));

/** These stop no other channel from being told. */
export function mistakesIn({ channels, notify }: NotifySettings): string[] {
  const named = notify.rules.flatMap((rule) => [rule, ...rule.escalate].flatMap((level) => level.channels));
  return [...new Set(named)]
    .filter((name) => !Object.hasOwn(channels, name))
    .map((name) => `A rule names the channel ${name}, and there is none.`);
}
