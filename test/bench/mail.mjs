import fs from 'node:fs';
import path from 'node:path';
import { report } from './workbench.mjs';

const BYTES = 2 ** 30;
const WORDS = 'invoice meeting harbour schedule the a we could review budget tomorrow and draft of to please'.split(
  ' ',
);

/** Threads of five messages that lie far apart. One message in 50 has an attachment, and one in four only HTML. */
function message(number) {
  const thread = (number % 2000) + 2000 * Math.floor(number / 10_000);
  const text = Array.from({ length: 50 }, (_, line) =>
    Array.from({ length: 12 }, (_, at) => WORDS[(number + line * at + at) % WORDS.length]).join(' '),
  ).join('\r\n');
  const part =
    number % 4 === 0
      ? `Content-Type: text/html\r\n\r\n<p>${text.replaceAll('\r\n', '</p>\r\n<p>')}</p>`
      : `Content-Type: text/plain\r\n\r\n${text}`;
  const file = `--X\r\nContent-Type: application/pdf; name=a.pdf\r\nContent-Transfer-Encoding: base64\r\n\r\n${`${'QUJD'.repeat(19)}\r\n`.repeat(9000)}`;
  const headers = [
    ...[
      'From 1@xxx Sat Mar 01 08:00:00 +0000 2025',
      `X-GM-THRID: ${thread}`,
      'X-Gmail-Labels: Inbox',
      `Message-ID: <${number}@example.com>`,
    ],
    ...[
      `From: Sender ${number % 900} <s${number % 900}@example.com>`,
      'To: me@example.com',
      `Subject: Matter ${thread}`,
    ],
    ...[`Date: ${new Date(1.5e12 + number * 3e6).toUTCString()}`, 'Content-Type: multipart/mixed; boundary=X'],
  ];
  return `${headers.join('\r\n')}\r\n\r\n--X\r\n${part}\r\n${number % 50 === 0 ? file : ''}--X--\r\n\r\n`;
}

export default function mail(bench) {
  const mailbox = path.join(bench.folder('mail'), 'all.mbox');
  const descriptor = fs.openSync(mailbox, 'w');
  let count = 0;
  for (let size = 0; size < BYTES; ) size += fs.writeSync(descriptor, message(count++));
  fs.closeSync(descriptor);
  const { ms, megabytes } = bench.timeAndMemory(bench.cairn(bench.folder('vault'), 'import', mailbox));
  report(`A 1 GB mbox of ${count} messages`, ms, 'ms');
  report('Its peak memory', megabytes, 'MB', { limit: 500 });
  fs.rmSync(mailbox);
}
