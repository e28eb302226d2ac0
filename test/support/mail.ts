/** One message of a mailbox, with CRLF line ends, as Takeout writes it. Headers that are undefined are left out. */
export function mboxMessage(id, headers, body) {
  const all = {
    'Message-ID': `<${id}@example.com>`,
    From: 'Ada Lovelace <ada@example.com>',
    To: 'me@example.com',
    Subject: 'Plans',
    Date: 'Sat, 1 Mar 2025 09:00:00 +0100',
    ...headers,
  };
  const lines = Object.entries(all).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`));
  return ['From 1@xxx Sat Mar 01 08:00:00 +0000 2025', ...lines, '', body, '', ''].join('\n').replaceAll('\n', '\r\n');
}

export const card = (...lines) => ['BEGIN:VCARD', ...lines, 'END:VCARD', ''].join('\r\n');
