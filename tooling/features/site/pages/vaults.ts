import { localTime } from '../../../core/text/dates.js';
import { plural } from '../../../core/text/lines.js';
import type { Section } from './paging.js';

/** Only `serve` has this page. It shows counts, and nothing of the other vaults' notes. */
export const vaults: Section = {
  label: ({ options, vault }) => (options.vaultsHealth && vault.settings().vaults ? 'Vaults' : null),
  names: () => [],
  async page(scope, name) {
    if (name !== '' || !scope.options.vaultsHealth) return null;
    const health = await scope.options.vaultsHealth();
    const cards = health.vaults.map((one) => ({
      title: one.name,
      url: '',
      summary: one.troubles,
      badges: one.signals,
      isTroubled: true,
      detail: [one.tier, one.environment, one.notes > 0 && plural(one.notes, 'note')].filter(Boolean).join(' · '),
    }));
    return {
      kind: 'list',
      section: 'vaults',
      title: 'Vaults',
      crumbs: [],
      description: `Status: ${health.status}, as of ${localTime(health.checked)}.`,
      groups: [
        {
          title: 'Across vaults',
          cards: health.patterns.map((title) => ({ title, url: '', summary: '', detail: '' })),
        },
        { title: 'Each vault', cards },
      ],
    };
  },
};
