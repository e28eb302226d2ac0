import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { describe, expect, onTestFinished, test } from 'vitest';
import { notify, resolveAlert } from '../../../tooling/features/governance/notifications/index.js';
import { travelTo } from '../../support/clock.js';
import { FAKE_TOKEN, inner, setEnv } from '../../support/devices.js';
import { vaultWith, write } from '../../support/files.js';
import { certificate, recorder } from '../../support/loopback.js';
import { cairn, commitAll, twoDevices } from '../../support/processes.js';

const HOSTILE = '<!channel> @everyone <at>x</at> [a](b) ``` *b*\r\nBcc: other@example.com';

async function notifying(channels, rules = {}) {
  const service = await recorder();
  setEnv({ HOOK: `${service.url}/hook`, KEY: 'a-dummy-key' });
  const vault = await vaultWith({ 'cairn.yaml': JSON.stringify({ channels: channels(service.url), notify: rules }) });
  await vault.trust();
  const core = inner(vault);
  const tell = (about, more) =>
    notify(core, { event: 'job', severity: 'high', state: 'failed', about, title: about, text: '', ...more });
  const sentAfter = async (minutes) => {
    travelTo(Date.now() + minutes * 60_000);
    await vault.flushOutbox();
    return service.requests.splice(0);
  };
  return { vault, core, service, tell, sentAfter };
}
const webhook = (url) => ({ type: 'webhook', url, key_env: 'KEY' });
const titles = (requests) => requests.map(({ json }) => json.title);

describe('text stays text, and secrets stay out', () => {
  async function sentTo(channel) {
    const { tell, sentAfter } = await notifying((url) => ({ it: channel(url) }));
    tell('backup', { title: HOSTILE, text: `${HOSTILE} ${FAKE_TOKEN} ${'<&'.repeat(5000)}` });
    const [request] = await sentAfter(0);
    expect(request.body).not.toContain(FAKE_TOKEN);
    return request;
  }

  test('Slack', async () => {
    const { body, json } = await sentTo(() => ({ type: 'slack', url_env: 'HOOK' }));
    expect(body).not.toContain('<');
    expect(json.blocks[0].text.type).toBe('plain_text');
    expect(json.blocks[0].text.text.length).toBeLessThanOrEqual(3000);
  });

  test('Teams', async () => {
    const { body, json } = await sentTo(() => ({ type: 'teams', url_env: 'HOOK' }));
    expect(json.attachments[0].content.body[0].inlines[0].type).toBe('TextRun');
    expect(body).not.toContain('<at>');
  });

  test('Discord', async () => {
    const { json } = await sentTo(() => ({ type: 'discord', url_env: 'HOOK' }));
    expect(json.allowed_mentions).toEqual({ parse: [] });
    expect(json.content).toMatch(/^```\n[^`]{1,1992}\n```$/);
  });

  test('Telegram', async () => {
    const { path, json } = await sentTo((url) => ({ type: 'telegram', url, key_env: 'KEY', chat: -100 }));
    expect(path).toBe('/bota-dummy-key/sendMessage');
    expect(json).toMatchObject({ chat_id: '-100', entities: [{ type: 'pre', offset: 0, length: json.text.length }] });
  });

  test('a webhook, which is signed', async () => {
    const { headers, body } = await sentTo(webhook);
    expect(headers['x-cairn-signature']).toBe(
      `sha256=${createHmac('sha256', 'a-dummy-key').update(body).digest('hex')}`,
    );
  });

  test.each([true, false])('SMTP, only with STARTTLS (offered: %s)', async (offersTls) => {
    const [{ cert, key }, mails] = [certificate(), []];
    const server = new SMTPServer({
      cert: fs.readFileSync(cert),
      key: fs.readFileSync(key),
      disableReverseLookup: true,
      closeTimeout: 1,
      ...(!offersTls && { disabledCommands: ['STARTTLS'], allowInsecureAuth: true }),
      onAuth: ({ password }, _session, done) => done(null, { user: password }),
      async onData(stream, { secure, user, envelope }, done) {
        mails.push({ secure, user, to: envelope.rcptTo.length, mail: await PostalMime.parse(await text(stream)) });
        done();
      },
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close());
    const addresses = { from: 'me@example.com', to: 'me@example.com', key_env: 'KEY', ca_file: cert };
    const { tell, sentAfter } = await notifying(() => ({
      it: { type: 'smtp', host: '127.0.0.1', port: server.server.address().port, ...addresses },
    }));
    tell('backup', { title: HOSTILE, text: 'Grüße' });
    await sentAfter(0);
    expect(mails).toMatchObject(
      offersTls ? [{ secure: true, user: 'a-dummy-key', to: 1, mail: { text: 'Grüße\n' } }] : [],
    );
    expect(mails[0]?.mail.bcc).toBeUndefined();
  });
});

test('PagerDuty and Opsgenie open, acknowledge and close one incident', async () => {
  const { vault, core, tell, sentAfter } = await notifying((url) => ({
    pager: { type: 'pagerduty', url, key_env: 'KEY' },
    genie: { type: 'opsgenie', url, key_env: 'KEY' },
  }));
  tell('backup', { title: 'x'.repeat(500) });
  await vault.acknowledge();
  resolveAlert(core, 'backup');
  const requests = await sentAfter(0);
  const [pager, genie] = ['/v2/enqueue', '/v2/alerts'].map((start) =>
    requests.filter(({ path }) => path.startsWith(start)),
  );
  const key = pager[0].json.dedup_key;
  expect(pager.map(({ json }) => [json.event_action, json.dedup_key])).toEqual(
    ['trigger', 'acknowledge', 'resolve'].map((action) => [action, key]),
  );
  expect(genie.map(({ path }) => path.replace('?identifierType=alias', ''))).toEqual([
    '/v2/alerts',
    `/v2/alerts/${key}/acknowledge`,
    `/v2/alerts/${key}/close`,
  ]);
  expect(genie[0].json.message.length).toBeLessThanOrEqual(130);
});

test('rules match event, severity, room and state', async () => {
  const rules = [{ events: 'job', severities: 'high', rooms: 'Lab', states: 'failed' }];
  const { tell, sentAfter } = await notifying((url) => ({ it: webhook(url) }), { rules });
  for (const [name, value] of Object.entries({ event: 'sync', severity: 'low', room: 'home', state: 'done', text: '' }))
    tell(name, { room: 'lab', [name]: value });
  expect(titles(await sentAfter(0))).toEqual(['text']);
});

test('repeats are dropped for five minutes, and what is over the cap waits', async () => {
  const { tell, sentAfter } = await notifying((url) => ({ it: webhook(url) }), { per_hour: 2 });
  for (const about of 'aabc') tell(about);
  expect(titles(await sentAfter(6))).toEqual(['a', 'b']);
  tell('a');
  expect(await sentAfter(30)).toEqual([]);
  expect(titles(await sentAfter(31))).toEqual(['c', 'a']);
});

test('notices of one kind are grouped', async () => {
  const { tell, sentAfter } = await notifying(() => ({ it: { type: 'slack', url_env: 'HOOK' } }), { group: '1m' });
  for (const about of 'abc') tell(about);
  expect(await sentAfter(0)).toEqual([]);
  expect((await sentAfter(2)).map(({ json }) => json.text)).toEqual(['[high] 3 notifications: job']);
});

test('an alert escalates through its levels until it is acknowledged', async () => {
  const escalate = ['b', 'c'].map((channels) => ({ after: '10m', channels }));
  const channels = (url) => Object.fromEntries([...'abc'].map((name) => [name, webhook(`${url}/${name}`)]));
  const { vault, tell, sentAfter } = await notifying(channels, { rules: [{ channels: 'a', escalate }] });
  tell('backup');
  expect([...(await sentAfter(9)), ...(await sentAfter(2))].map(({ path }) => path)).toEqual(['/a', '/b']);
  expect(cairn(vault.root, ['--vault', '.', 'ack', '--json']).json.acknowledged).toHaveLength(1);
  expect(await sentAfter(60)).toEqual([]);
});

test('a failure is tried again, no sooner than Retry-After, and a refusal is not', async () => {
  const { vault, service, tell, sentAfter } = await notifying((url) => ({ it: webhook(url) }));
  service.replies.push([503, ''], [429, '', { 'retry-after': '600' }], [200, ''], [404, 'a-dummy-key is unknown']);
  tell('a');
  const counts = [];
  for (const minutes of [0, 0, 1, 9, 2]) counts.push((await sentAfter(minutes)).length);
  expect(counts).toEqual([1, 0, 1, 0, 1]);
  tell('b');
  expect([...(await sentAfter(0)), ...(await sentAfter(60))]).toHaveLength(1);
  expect((await vault.audit({ outcome: 'failed' })).entries[0].detail).toBe('HTTP 404 [secret] is unknown');
});

test('a channel that arrives by git is sent nothing until it is trusted', async () => {
  const { vault, service, tell, sentAfter } = await notifying((url) => ({ it: webhook(url) }));
  write(vault.root, { 'cairn.yaml': JSON.stringify({ channels: { it: webhook(`${service.url}/elsewhere`) } }) });
  tell('a');
  expect((await vault.testChannels()).results[0].problem).toContain('cairn trust');
  expect(await sentAfter(0)).toEqual([]);
  await vault.trust();
  expect((await vault.testChannels()).results).toEqual([{ channel: 'it', sent: true }]);
});

test('a blocked commit and a failed sync are told, with no server running', async () => {
  const [{ laptop, remote }, service] = [await twoDevices({ 'a.md': 'a' }), await recorder()];
  setEnv({ KEY: 'a-dummy-key' });
  await laptop.addChannel('it', { channel: webhook(service.url) });
  write(laptop.root, { 'leak.md': FAKE_TOKEN });
  expect(commitAll(laptop.root).status).toBe(1);
  fs.rmSync(remote, { recursive: true });
  cairn(laptop.root, ['sync']);
  await expect.poll(() => titles(service.requests)).toEqual(['A commit was blocked', 'Sync failed']);
});

test('a success is told to the team, and pages nobody', async () => {
  const channels = (url) => ({ team: webhook(`${url}/team`), pager: { type: 'pagerduty', url, key_env: 'KEY' } });
  const { tell, sentAfter } = await notifying(channels, {
    rules: [{ escalate: [{ after: '1m', channels: 'pager' }] }],
  });
  tell('backup', { state: 'completed', severity: 'medium' });
  expect([...(await sentAfter(0)), ...(await sentAfter(5))].map(({ path }) => path)).toEqual(['/team']);
});
