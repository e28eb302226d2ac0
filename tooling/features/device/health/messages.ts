import { plural } from '../../../core/text/lines.js';
import type { Health } from './health.js';

function describeTroubles({
  problem,
  ahead,
  behind,
  conflicts,
  errors,
  failingJobs,
}: Health['vaults'][number]): string {
  const parts = [
    problem,
    ahead && `${ahead} ahead`,
    behind && `${behind} behind`,
    conflicts && plural(conflicts, 'conflict'),
    errors && `${plural(errors, 'error')} in its check`,
    failingJobs && plural(failingJobs, 'failing job'),
  ];
  return parts.filter(Boolean).join(', ') || 'all is well';
}

const describePatterns = ({ correlations, cascades }: Health): string[] => [
  ...correlations.map(({ id, signal, vaults }) => `${id}: ${signal} in ${vaults.join(', ')}`),
  ...cascades.map(({ signal, from, to }) => `Cascade: ${signal} showed in ${from}, and then in ${to}`),
];

export interface HealthInWords extends Health {
  /** What several vaults have in common. */
  patterns: string[];
  vaults: (Health['vaults'][number] & { troubles: string })[];
}

export const inWords = (health: Health): HealthInWords => ({
  ...health,
  patterns: describePatterns(health),
  vaults: health.vaults.map((one) => ({ ...one, troubles: describeTroubles(one) })),
});
