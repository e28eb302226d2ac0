import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCondition } from '../../../../tooling/features/automation/jobs/syntax/condition.js';
import { parseSchedule } from '../../../../tooling/features/automation/jobs/syntax/schedule.js';
import { parseTask } from '../../../../tooling/features/automation/jobs/syntax/task.js';
import { nextTimes } from '../../../../tooling/features/automation/jobs/views.js';

const times = (when, from, tz, count) => nextTimes({ when, from, tz, count }).map((time) => time.slice(5, 16));

test.each([
  ['in 1h30m', '2026-01-01T00:00Z', 'UTC', ['01-01T01:30']],
  ['+5m', '2026-01-01T00:00Z', 'UTC', ['01-01T00:05']],
  ['at 9am', '2026-01-01T09:00Z', 'Europe/Berlin', ['01-02T08:00']],
  ['at tomorrow 17:30', '2026-03-28T12:00', 'Europe/Berlin', ['03-29T15:30']],
  ['at 2026-07-01T09:00:00+05:30', '2026-01-01', 'UTC', ['07-01T03:30']],
  ['every 2h', '2026-03-29T00:00Z', 'Europe/Berlin', ['03-29T02:00', '03-29T04:00']],
  ['@daily', '2026-03-28T12:00Z', 'Europe/Berlin', ['03-28T23:00', '03-29T22:00']],
  ['cron: 0 9 * * mon-fri', '2026-01-02T12:00Z', 'Asia/Kolkata', ['01-05T03:30', '01-06T03:30']],
  // A time that is skipped runs after the gap, and one that comes twice runs once.
  ['cron: 30 2 * * *', '2026-03-07T12:00Z', 'America/New_York', ['03-08T07:30', '03-09T06:30']],
  ['cron: 30 1 * * *', '2026-10-31T12:00Z', 'America/New_York', ['11-01T05:30', '11-02T06:30']],
  ['cron: 30 1 * * *', '2026-11-01T06:10Z', 'America/New_York', ['11-02T06:30']],
  ['@hourly', '2026-11-01T04:30Z', 'America/New_York', ['11-01T05:00', '11-01T06:00', '11-01T07:00']],
  ['*/30 * * * *', '2026-03-08T06:10Z', 'America/New_York', ['03-08T06:30', '03-08T07:00', '03-08T07:30']],
  ['cron: 0 0 29 2 *', '2026-01-01', 'UTC', ['02-29T00:00']],
])('%s from %s in %s', (when, from, tz, expected) => {
  expect(times(when, from, tz, expected.length)).toEqual(expected);
});

test('whatever the clocks do, a daily job runs once a day, and one for each quarter of an hour keeps its pace', () => {
  const zone = fc.constantFrom('Europe/Berlin', 'America/New_York', 'Australia/Lord_Howe', 'America/Santiago');
  const near = fc.constantFrom('03-08', '03-29', '04-05', '09-06', '10-04', '10-25', '11-01');
  fc.assert(
    fc.property(zone, near, fc.nat(23), fc.nat(48 * 60), (tz, day, hour, minutes) => {
      const from = new Date(Date.parse(`2026-${day}`) + (minutes - 30 * 60) * 60_000).toISOString();
      const gaps = (when) =>
        nextTimes({ when, from, tz, count: 5 })
          .map(Date.parse)
          .flatMap((time, at, all) => (at ? (time - all[at - 1]) / 3_600_000 : []));
      for (const gap of gaps(`cron: 15 ${hour} * * *`)) expect(Math.abs(gap - 24)).toBeLessThanOrEqual(1);
      expect(gaps('cron: */15 * * * *')).toEqual([0.25, 0.25, 0.25, 0.25]);
    }),
    { numRuns: 100 },
  );
});

test('conditions nest, and keep the commas and brackets that are theirs', () => {
  expect(
    parseCondition(`AND(shell[1]: echo "a, b)" $(ls), not or(http://h/x~=/a,b\\)/i, file:a b>=10), k8s:pod/ns/api)`),
  ).toMatchObject({
    kind: 'and',
    parts: [
      { command: 'echo "a, b)" $(ls)', code: 1 },
      {
        kind: 'not',
        parts: [
          {
            parts: [
              { url: 'http://h/x', pattern: /a,b\)/im },
              { path: 'a b', bytes: 10 },
            ],
          },
        ],
      },
      { resource: 'pod', namespace: 'ns', name: 'api', condition: 'ready' },
    ],
  });
  expect(parseTask('cairn: note "two words"')).toEqual({ kind: 'cairn', words: ['note', 'two words'] });
  expect(parseTask('PUT http://h/x | a | b')).toEqual({
    kind: 'webhook',
    method: 'PUT',
    url: 'http://h/x',
    body: 'a | b',
  });
});

const schedule = (text) => parseSchedule(text, 'UTC');

test.each([
  [schedule, 'soon', 1],
  [schedule, 'every 5 parsecs', 7],
  [schedule, 'cron: 0 25 * * *', 9],
  [schedule, 'cron: 0 0 31 2 *', 7],
  [schedule, 'at 2026-02-30 09:00', 4],
  [parseCondition, 'and(file:a, tpc://h:1)', 13],
  [parseCondition, 'or(file:a', 10],
  [parseCondition, 'docker:--host', 8],
  [parseCondition, 'http://h~=/(/', 1],
  [parseTask, 'cairn: sync && ls', 7],
  [parseTask, 'make', 1],
])('%# is refused with its position and an example', (parse, text, position) => {
  expect(() => parse(text)).toThrow(new RegExp(`position ${position}:.*For example: .`, 's'));
});

test('any text is understood, or refused with a position inside it', () => {
  const pieces =
    'in |at |every |cron:|@|*|/|5|0 |m|-|:|,|(|)|and(|not |file:|shell:|http://h|~=|==|"| |2026-01-01|POST |$A|cairn:'.split(
      '|',
    );
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 10 }), (parts) => {
      const text = parts.join('');
      for (const parse of [(source) => schedule(source).after(0, 0), parseCondition, parseTask]) {
        try {
          expect(parse(text)).not.toBeNaN();
        } catch (error) {
          expect(error.data?.position, error.message).toBeLessThanOrEqual(text.length + 1);
        }
      }
    }),
    { numRuns: 2000 },
  );
});
