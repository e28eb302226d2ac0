import type { MiddlewareHandler } from 'hono';
import { Gauge, Histogram, Registry } from 'prom-client';
import { countNotes } from '../../core/index/catalog.js';
import type { Vault } from '../../core/vault/vault.js';
import { listJobs, STATUSES } from '../../features/automation/jobs/index.js';
import { recentHealth, SIGNALS } from '../../features/device/health/index.js';
import { listApprovals } from '../../features/governance/approvals/index.js';
import { notifyStatus } from '../../features/governance/notifications/index.js';

type Samples = [labels: Record<string, string>, value: number][];

const listings = new WeakMap<Vault, ReturnType<typeof listJobs>>();

/** The gauges of one request share a listing, which reads every job. */
function jobsOf(vault: Vault): ReturnType<typeof listJobs> {
  const listing = listings.get(vault) ?? listJobs(vault, {}).finally(() => listings.delete(vault));
  listings.set(vault, listing);
  return listing;
}

/** Each is read when it is asked for. prom-client's own set would keep a timer running. */
const GAUGES: [
  name: string,
  help: string,
  labels: string[],
  read: (vault: Vault) => Promise<number | Samples> | number,
][] = [
  ['process_resident_memory_bytes', 'Resident memory', [], () => process.memoryUsage.rss()],
  [
    'cairn_processor_seconds',
    'Processor time used',
    [],
    () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6,
  ],
  ['cairn_notes', 'Notes in the index', [], (vault) => vault.index.read(countNotes, { refresh: false })],
  [
    'cairn_approvals_pending',
    'Requests that wait for a decision',
    [],
    async (vault) => (await listApprovals(vault, { limit: 200 })).approvals.length,
  ],
  [
    'cairn_jobs',
    'Jobs by their status',
    ['status'],
    async (vault) => {
      const { jobs } = await jobsOf(vault);
      return STATUSES.map((status) => [{ status }, jobs.filter((job) => job.status === status).length]);
    },
  ],
  [
    'cairn_job_runs',
    'Runs that have ended, of the jobs that are not pruned',
    [],
    async (vault) => (await jobsOf(vault)).jobs.reduce((sum, { runs }) => sum + runs, 0),
  ],
  [
    'cairn_vault_signal',
    'Whether a vault has a trouble, once there are several vaults',
    ['vault', 'signal'],
    async (vault) => {
      const { vaults = [] } = vault.settings().vaults ? await recentHealth(vault) : {};
      return vaults.flatMap(({ name, signals }) =>
        SIGNALS.map((signal): Samples[number] => [{ vault: name, signal }, Number(signals.includes(signal))]),
      );
    },
  ],
  [
    'cairn_notifications_queued',
    'Notifications in the outbox',
    ['channel'],
    async (vault) => (await notifyStatus(vault, {})).channels.map(({ name, queued }) => [{ channel: name }, queued]),
  ],
];

export function metricsOf(
  vault: Vault,
  report: (error: unknown) => void,
): { registry: Registry; measure: MiddlewareHandler } {
  const registry = new Registry();
  for (const [name, help, labelNames, read] of GAUGES) {
    async function collect(this: Gauge): Promise<void> {
      const samples = await Promise.resolve(read(vault)).catch((error: unknown): Samples => {
        report(error);
        return [];
      });
      this.reset();
      for (const [labels, value] of typeof samples === 'number' ? [[{}, samples] as const] : samples)
        this.set(labels, value);
    }
    registry.registerMetric(new Gauge({ name, help, labelNames, collect, registers: [] }));
  }
  const seconds = new Histogram({
    name: 'cairn_http_request_duration_seconds',
    help: 'Time to answer',
    labelNames: ['area', 'status'],
    registers: [registry],
  });
  const measure: MiddlewareHandler = async (context, next) => {
    const stop = seconds.startTimer();
    await next();
    stop({ area: /^\/(api|mcp|metrics|health$)/.exec(context.req.path)?.[1] ?? 'site', status: context.res.status });
  };
  return { registry, measure };
}
