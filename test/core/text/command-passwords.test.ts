import { expect, test } from 'vitest';
import { redactCommand, redactSecrets } from '../../../tooling/core/text/secrets.js';

test.each([
  'Connect with mysql -u root -p% shop',
  '/usr/bin/mysql -p%',
  'sudo ./mysql -p%',
  'docker compose exec mysql mysql -p%',
  'mysql -u root \\\n-p% shop',
  'tool --password \\\n  %',
  "Command '['mysql', '-uroot', '-p%', 'shop']' returned 1",
  "['tool', PosixPath('a'), '--password', '%']",
  '["curl","-u","me:%"]',
  '[\n  "sshpass",\n  "-p",\n  "%"\n]',
  '[\\"mysql\\", \\"-p%\\"]',
  "['sh', '-c', 'mysql -p% shop']",
  "sqlcmd -U sa -P '%'",
  'az login -u me -p %',
  'keytool -list -storepass %',
  'ldapsearch -x -w %',
  'unzip -P % a.zip',
  'http -a me:% example.org',
  'tool --token %',
])('redacts the password in %j', (line) => {
  const redacted = line.replace('%', '[redacted]');
  expect(redactSecrets(line.replace('%', 'Zq7k01vLx'))).toEqual({ text: redacted, count: 1 });
  expect(redactSecrets(redacted).count).toBe(0);
});

test.each([
  'go test ./internal/mysql -parallel 4',
  'pytest tests/mysql -pno:cacheprovider',
  'pytest mysql -pno:cacheprovider',
  'docker compose up mysql -pdev',
  'tool --db=mysql -parallel 4',
  'ls vendor/curl -lu a:b',
  "['go', 'test', './mysql', '-parallel', '4']",
  "['tool', '--password', password]",
  'unzip -p a.zip b',
])('keeps %j', (line) => {
  expect(redactCommand(line)).toBe(line);
});

test.each(['a/mysql -p ', "['-a', ", '["-', 'pytest mysql -', '--token  '])('reads many of %j quickly', (piece) => {
  const start = performance.now();
  redactSecrets(piece.repeat(20_000));
  expect(performance.now() - start).toBeLessThan(2000);
});
