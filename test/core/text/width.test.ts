import { expect, test } from 'vitest';
import { columns } from '../../../tooling/surfaces/cli/terminal.js';

test('columns line up as a terminal shows them', () => {
  const names = ['会议', 'cafe\u0301', '👩‍💻', 'garden'];
  expect(columns(names.map((name) => [name, '|']))).toEqual([
    '会议    |',
    'cafe\u0301    |',
    '👩‍💻      |',
    'garden  |',
  ]);
});
