import { expect, test } from 'vitest';
import { errorLine, failedTestLine } from '../../../tooling/core/conversation/error-line.js';

test.each([
  ['=== FAILURES ===\n___ test_sum ___\n    raise KeyError(name)\nE   KeyError: 7\n1 failed', 'E KeyError: 7'],
  [
    'Traceback (most recent call last):\n  File "a.py", line 1\n    error()\nValueError: no date',
    'ValueError: no date',
  ],
  [
    'warning: unused `error`\nerror[E0308]: mismatched types\nerror: could not compile',
    'error[E0308]: mismatched types',
  ],
  ['> app@1 build\n> tsc\n\nsrc/a.ts(3,1): error TS2304: No x.\nFound 1 error.', 'src/a.ts(3,1): error TS2304: No x.'],
  [
    'npm error code E404\nnpm error 404 Not Found - GET /x\nnpm error A complete log',
    'npm error 404 Not Found - GET /x',
  ],
  ['✓ reports an error\n⎯⎯⎯ Failed Tests 1 ⎯⎯⎯\nAssertionError: 3 is not 4', 'AssertionError: 3 is not 4'],
  ['(node:1) DeprecationWarning: will fail soon\nsh: 1: vite: not found', 'sh: 1: vite: not found'],
  ['Exit code 2\n╭────╮\n│ The port is taken │\n╰────╯', 'The port is taken'],
  [
    'Chunk ID: a\nProcess exited with code 1\nOutput:\n./a.go:4:2: x declared twice\nFAIL',
    './a.go:4:2: x declared twice',
  ],
  ['Build failed:\n  the disk is full', 'Build failed: the disk is full'],
  [`${'compiling\n'.repeat(20_000)}fatal: bad object`, 'fatal: bad object'],
  ['Exit code 1\nWARN errors ahead\n──────', ''],
])('finds the error %#', (output, line) => {
  expect(errorLine(output)).toBe(line);
});

test('names the first test that failed', () => {
  expect(failedTestLine(' ✓ adds\n FAIL  cart.test.ts > rounds\nError: off by one')).toBe('FAIL cart.test.ts > rounds');
});

test("reads past Gradle's closing words", () => {
  const end = '\nFAILURE: Build failed with an exception.\n* What went wrong:\nBUILD FAILED in 3s';
  const output = `> Task :test FAILED\nSumTest > adds() FAILED\n  java.lang.AssertionError at SumTest.java:9${end}`;
  expect(errorLine(output)).toBe('java.lang.AssertionError at SumTest.java:9');
  expect(failedTestLine(output)).toBe('SumTest > adds() FAILED');
  expect(errorLine(`e: Sum.kt:3:1 Unresolved reference: x${end}`)).toContain('Unresolved');
});
