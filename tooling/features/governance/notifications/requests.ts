// What each service is sent. Text always goes where the service reads no markup and no mention.
import { crypto } from '../../../core/hash.js';
import type { Channel } from '../../../core/settings/sections/notifications.js';
import { clip } from '../../../core/text/lines.js';
import { identity } from '../../../core/vault/identity.js';
import { headline, type Notice } from './notice.js';

export interface ChannelRequest {
  url: string;
  body: string;
  headers?: Record<string, string>;
}

/** The least time between two messages, by the services' published rates. */
export const PACE_MS: Partial<Record<Channel['type'], number>> = {
  slack: 1000,
  telegram: 3000,
  discord: 2000,
  teams: 1000,
};
/** These keep one incident for each matter, so notices are not joined for them. */
export const KEEPS_APART = /^(?:pagerduty|opsgenie|webhook)$/;

const cut = (text: string, length: number): string => text.slice(0, length).toWellFormed();
const json = (url: string, body: object, headers?: ChannelRequest['headers']): ChannelRequest => ({
  url,
  body: JSON.stringify(body),
  headers,
});
const under = (base: string, path: string): string => base.replace(/\/+$/, '') + path;

/** `secret` gives the value of an environment variable. */
export function requestFor(
  channel: Exclude<Channel, { type: 'console' | 'smtp' }>,
  notice: Notice,
  secret: (name: string) => string,
): ChannelRequest {
  const { severity, text, ends, time, event, state } = notice;
  const title = headline(notice);
  const source = identity().name;
  const whole = `${title}\n${text}`.trim();
  const alias = `cairn-${source}-${notice.id}`;
  switch (channel.type) {
    case 'slack': {
      const escaped = (words: string): string =>
        words.replace(/[&<>]/g, (sign) => ({ '&': '&amp;', '<': '&lt;' })[sign] ?? '&gt;');
      const blocks = [{ type: 'section', text: { type: 'plain_text', text: cut(escaped(whole), 3000), emoji: false } }];
      return json(secret(channel.url_env), { text: escaped(title), mrkdwn: false, unfurl_links: false, blocks });
    }
    case 'teams': {
      // A TextBlock reads Markdown, and a TextRun does not.
      const body = whole
        .split('\n')
        .slice(0, 40)
        .map((line, at) => ({
          type: 'RichTextBlock',
          inlines: [
            { type: 'TextRun', text: line.replace(/<(?=\/?at)/gi, '‹'), weight: at === 0 ? 'Bolder' : 'Default' },
          ],
        }));
      const content = { type: 'AdaptiveCard', version: '1.2', body };
      return json(secret(channel.url_env), {
        type: 'message',
        attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content }],
      });
    }
    case 'discord':
      // Flag 4 suppresses previews of links.
      return json(secret(channel.url_env), {
        content: `\`\`\`\n${cut(whole.replaceAll('`', 'ˋ'), 1990)}\n\`\`\``,
        allowed_mentions: { parse: [] },
        flags: 4,
      });
    case 'telegram': {
      // Outside a `pre` entity, @name is a mention even with no parse mode.
      const message = cut(whole, 4096);
      const entities = [{ type: 'pre', offset: 0, length: message.length }];
      return json(under(channel.url, `/bot${secret(channel.key_env)}/sendMessage`), {
        chat_id: channel.chat,
        text: message,
        entities,
        link_preview_options: { is_disabled: true },
      });
    }
    case 'pagerduty': {
      const level = { low: 'info', medium: 'warning', high: 'error', critical: 'critical' }[severity];
      const payload = ends
        ? undefined
        : {
            summary: clip(title, 1024),
            source,
            severity: level,
            timestamp: time,
            class: event,
            custom_details: { text, state },
          };
      return json(under(channel.url, '/v2/enqueue'), {
        routing_key: secret(channel.key_env),
        event_action: ends ?? 'trigger',
        dedup_key: alias,
        payload,
      });
    }
    case 'opsgenie': {
      const headers = { authorization: `GenieKey ${secret(channel.key_env)}` };
      if (ends)
        return json(
          under(channel.url, `/v2/alerts/${alias}/${ends === 'resolve' ? 'close' : ends}?identifierType=alias`),
          { source },
          headers,
        );
      const priority = { low: 'P4', medium: 'P3', high: 'P2', critical: 'P1' }[severity];
      // It shows HTML in a description.
      return json(
        under(channel.url, '/v2/alerts'),
        {
          message: clip(title, 130),
          alias,
          description: text.replaceAll('<', '&lt;'),
          priority,
          source,
          tags: [event],
        },
        headers,
      );
    }
    case 'webhook': {
      const body = JSON.stringify({ ...notice, device: source });
      const signature = crypto().createHmac('sha256', secret(channel.key_env)).update(body).digest('hex');
      return { url: channel.url, body, headers: { 'x-cairn-signature': `sha256=${signature}` } };
    }
  }
}
