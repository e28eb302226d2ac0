import fs from 'node:fs';
import { expect, test } from 'vitest';
import floors from '../../.ci/floors.cjs';
import { read } from '../support/files.js';
import { PROJECT } from '../support/processes.js';

test('the table of floors has every area once', () => {
  expect(floors.flat().sort()).toEqual(fs.readdirSync(`${PROJECT}tooling/features`).sort());
});

test('the architecture page shows the table that the layer check uses', () => {
  const shown = [...read(PROJECT, 'docs/architecture.md').matchAll(/^\| (\d) \| `(\w+)` \|/gm)];
  expect(shown.map(([, floor, area]) => `${floor} ${area}`)).toEqual(
    floors.flatMap((areas, at) => areas.map((area) => `${floors.length - at} ${area}`)),
  );
});
