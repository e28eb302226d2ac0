// `cairn import`: conversations, and whatever else is found among the same files.

import { Readable } from 'node:stream';
import * as z from 'zod';
import { CairnError, isDiskUnwritable, messageOf } from '../../core/errors.js';
import { dayField } from '../../core/fields.js';
import { guardedRequest } from '../../core/net/guarded-request.js';
import { plural } from '../../core/text/lines.js';
import { redactSecrets } from '../../core/text/secrets.js';
import type { Vault } from '../../core/vault/vault.js';
import { calendar } from './calendars/calendar.js';
import { type ImportReport, type OtherFormats, runImport, type SourceFile } from './chats/index.js';
import { vcard } from './contacts/vcard.js';
import { startOf } from './entries/blocks.js';
import type { Filters, Source } from './entries/source.js';
import { Staging } from './entries/staging.js';
import { Store } from './entries/store.js';
import { FieldScrubber } from './entries/text.js';
import { mail } from './mail/mail.js';
import { slack } from './slack/slack.js';

const SOURCES = [slack, calendar, vcard, mail] as Source[];
const FEED = /^(?:https?|webcals?):\/\//i;

function feedUrl(address: string): URL {
  const url = address.replace(/^webcals?/i, 'https');
  if (!URL.canParse(url)) throw new CairnError('usage', "The feed's address is not a URL.");
  return new URL(url);
}

/** A feed's address is often its password, so only its host is ever named. */
async function fetchFeed(address: string): Promise<SourceFile> {
  const { host, href: url } = feedUrl(address);
  // The person has named this host. A redirect must lead to a public one.
  const { status, body } = await guardedRequest(url, { allowedHosts: [host] }, { maxBytes: 100 * 2 ** 20 });
  if (status !== 200) throw new CairnError('remote-failed', `${host} answered with HTTP ${status}.`);
  return { path: host, size: body.length, stamp: '', origin: {}, open: () => Readable.from([body]), near: () => [] };
}

function otherFormats(vault: Vault, filters: Filters, dryRun: boolean, feeds: SourceFile[]): OtherFormats {
  let staging: Staging | undefined;
  return {
    files: feeds,
    async claim(file, { onSkipped, onBytes, exclude }) {
      const start = file.path.endsWith('.jsonl') ? '' : await startOf(file);
      const source = SOURCES.find(({ matches }) => matches(start, file));
      const scrub = new FieldScrubber();
      const stage = (keys: string[], item: unknown): void => {
        staging ??= new Staging(vault.root);
        staging.add({ type: source?.type ?? '', file: file.path, keys, item, redacted: scrub.redacted });
        scrub.redacted = 0;
      };
      await source?.read(file, {
        filters,
        scrub,
        stage,
        exclude,
        onBytes,
        skip: (reason) => onSkipped({ file: file.path, reason: redactSecrets(reason).text }),
      });
      return source !== undefined;
    },
    async finish({ onSkipped, exclude, wasUndone, count }) {
      if (!staging) return;
      await vault.index.refresh();
      const store = await vault.index.read((db) => new Store(vault.root, db, dryRun), { refresh: false });
      const groups = staging.groups();
      for (const [at, load] of groups.entries()) {
        const staged = load();
        const scrub = new FieldScrubber();
        const { type = '', file = '' } = staged[0] ?? {};
        let hasFailed = false;
        const skip = (reason: string): void => {
          hasFailed = true;
          onSkipped({ file, reason: redactSecrets(reason).text });
        };
        try {
          const draft = SOURCES.find((source) => source.type === type)?.draft(
            staged.map(({ item }) => item),
            { filters, scrub, skip },
          );
          const redacted = staged.reduce((sum, one) => sum + one.redacted, scrub.redacted);
          if (draft)
            count({
              ...(await store.put(
                type,
                draft,
                staged.flatMap(({ keys }) => keys),
                wasUndone,
              )),
              type,
              file,
              redacted,
            });
          else if (!hasFailed) exclude();
        } catch (error) {
          if (isDiskUnwritable(error)) throw error;
          skip(`${type} ${at + 1}: ${messageOf(error)}`);
        }
        vault.progress('Writing', at + 1, groups.length);
      }
    },
    close: () => staging?.close(),
  };
}

const names = z.array(z.string().min(1)).default([]);

export const importInput = z.strictObject({
  paths: names.describe("Files, folders, zips and calendar feeds; none means this device's coding agents"),
  dryRun: z.boolean().default(false),
  labels: names.describe('Of mail, only with one of these labels'),
  channels: names.describe('Of chat, only these channels'),
  after: dayField.optional().describe('Of mail, events and chat, only from this day on'),
  before: dayField.optional(),
});

/** The files on disk that are `forCaller` are not read, and come back as `left`. */
export async function importSources(
  vault: Vault,
  { paths, dryRun, ...filters }: z.output<typeof importInput>,
  forCaller: (file: string) => boolean = () => false,
): Promise<{ report: ImportReport; left: string[] }> {
  if (paths.length === 0) return { report: await runImport(vault, [], dryRun), left: [] };
  const feeds = await Promise.all(paths.filter((path) => FEED.test(path)).map(fetchFeed));
  const others = otherFormats(vault, filters, dryRun, feeds);
  const left = new Set<string>();
  const claim: OtherFormats['claim'] = async (file, listener) => {
    if (file.onDisk === undefined || !forCaller(file.onDisk)) return others.claim(file, listener);
    left.add(file.onDisk);
    return true;
  };
  const onDisk = paths.filter((path) => !FEED.test(path));
  return { report: await runImport(vault, onDisk, dryRun, undefined, { ...others, claim }), left: [...left] };
}

/** An import that finds nothing has failed. */
export function requireImported(report: ImportReport, paths: readonly string[]): void {
  const { added, updated, unchanged, excluded, empty, skipped } = report;
  if (added + updated + unchanged + excluded > 0) return;
  const where =
    paths.map((path) => (FEED.test(path) ? feedUrl(path).host : path)).join(', ') ||
    'the histories of Claude Code, Codex, Gemini CLI, Cursor and OpenCode on this device';
  const head =
    empty > 0
      ? `Nothing was imported: ${where} holds only ${plural(empty, 'empty conversation')}.`
      : `No conversations were found in ${where}.`;
  const reasons = skipped.slice(0, 20).map(({ file, reason }) => `${file}: ${reason}`);
  throw new CairnError('nothing-imported', [head, ...reasons].join('\n'), report);
}
