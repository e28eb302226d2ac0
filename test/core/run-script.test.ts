import { expect, test } from 'vitest';
import { interpreterOf } from '../../tooling/core/run-script.js';

test.each([
  ['#!/bin/bash -e\r\necho', ['bash', '-e']],
  ['#!/usr/bin/env python3.12\n', ['python3.12']],
  ['#! /usr/bin/env -S A=1 node --no-warnings\n', ['node', '--no-warnings']],
  ['MZ', []],
])('the interpreter of %j', (text, expected) => {
  expect(interpreterOf(text)).toEqual(expected);
});
