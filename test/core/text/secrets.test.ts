import { expect, test } from 'vitest';
import { redactSecrets } from '../../../tooling/core/text/secrets.js';

// Built here, so that no scanner takes this file for a leak.
const random = (length) => 'aB3xK9mQ2z'.repeat(20).slice(0, length);
const pem = (word) => `-----${word} RSA PRIVATE KEY-----`;

test.each([
  ['key: %', `sk-ant-api03-${random(90)}`],
  ['(%)', `sk-proj-${random(60)}`],
  ['%', `ghp_${random(36)}`],
  ['%', `github_pat_${random(82)}`],
  ['id %.', `AKIA${random(16).toUpperCase()}`],
  ['?k=%', `AIza${random(35)}`],
  ['line\\n%', `xoxb-1234-${random(24)}`],
  ['%', `eyJ${random(20)}.eyJ${random(30)}.${random(30)}`],
  ['before\n%\nafter', `${pem('BEGIN')}\n${random(64)}\n${random(20)}==\n${pem('END')}`],
  ['% and it was cut off', `${pem('BEGIN')}\n${random(64)}\n${random(64)}`],
  ['postgres://app:%@db.example.com/x', 'p4ss@word'],
  ['redis://:%@localhost', 'hunter'],
  ['-H "Authorization: Bearer %"', random(30)],
  ['export DB_PASSWORD=%\nnext', 'hunter'],
  ['PGPASSWORD=% psql', 'a&b'],
  ['STRIPE_KEY="%"', 'two words'],
  ['aws_secret_access_key = %', random(40)],
  ['{"apiKey": "%"}', random(20)],
  ['{\\"password\\":\\"%\\"}', 'hunter'],
  ['DB_PASSWORD_STAGING=%', 'correct.horse.battery'],
  ['DBPASS=%', '$Up3r(2024);'],
  ['STRIPE_KEY_LIVE="%"', "it's-secret"],
  ['Server=x;Pwd=%;Database=y', 'abcd1234'],
  ['"password": "%"', 'correct horse'],
  ['authorization: bearer %', random(20)],
  ['postgres://bob:%@db.example.com/x', 'ab/cd+EF12=='],
  ['"keys:\\n\\t%\\nKEEP=1"', `ghp_${random(36)}`],
  ['"DB_PASSWORD=%\\nKEEP=1"', 'abcd1234'],
  ['client_secret: %', random(12)],
  ['curl -s -u admin:% https://example.org', random(9)],
  ['curl --user "admin:%" https://example.org', random(9)],
  ['mysql -u root -p% shop < a.sql', random(9)],
  ["mysqldump -p'%' shop", 'a b;c'],
  ['sshpass -p % ssh -p 22 host', random(9)],
  ['tool --password=% -v', 'a.b'],
  ['tool --password % -v', random(9)],
  ['https://example.com/?access_token=%&page=2', random(20)],
])('%j loses its secret, and nothing else', (template, secret) => {
  const expected = template.replace('%', '[redacted]');
  expect(redactSecrets(template.replace('%', secret))).toEqual({ text: expected, count: 1 });
  expect(redactSecrets(expected)).toEqual({ text: expected, count: 0 });
});

test.each([
  'max_tokens=4096 and input_tokens: 120000',
  'const token = getToken();',
  'call(api_key=api_key, token=self.token)',
  'API_KEY=$API_KEY TOKEN=<your-token> SECRET=',
  '<li key={id}> sort(key=len) monkey=banana',
  'password: string;',
  'mkdir -p a/b && docker run --name mysql -p3306:3306 -p 80:80 -u 1000:1000 mysql',
  'mysql -u root -p shop && cp -pr a b; mysql -p$PW; find /var/lib/mysql -print',
  'curl -u "$USER:$PW" https://example.org; give the --password flag, or --password-stdin',
  'the token: something that you are given',
  'if (password == "a") bypass=true',
  'https://example.com:8080/a@b and git@example.com:me/notes.git',
  'task-management-and-other-long-hyphenated-words',
  'PWD=/home/me MAX_TOKENS=100 TOKEN_FILE=/run/token API_KEY=process.env.KEY',
])('%j is left alone', (text) => {
  expect(redactSecrets(text)).toEqual({ text, count: 0 });
});

test.each([
  'key',
  'key=',
  'key="',
  '://a:',
  'eyJ',
  '-eyJaaaaaaaa',
  'sk-',
  'curl -u ',
  'mysql " -',
  '--password ',
  `${pem('BEGIN')} `,
])('a long run of %j does not stall', (unit) => {
  expect(redactSecrets(`${unit.repeat(50_000)} @ end`).text).toMatch(/ end$/);
});
