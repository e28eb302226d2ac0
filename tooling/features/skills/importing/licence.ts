import satisfies from 'spdx-satisfies';
import { asText, field } from '../../../core/note/fields.js';
import type { Properties } from '../../../core/note/properties.js';
import type { SkillFile } from '../package.js';

const ALLOWED = [
  'MIT',
  'MIT-0',
  'Apache-2.0',
  'BSD-2-Clause',
  'BSD-3-Clause',
  'ISC',
  'CC0-1.0',
  'MPL-2.0',
  'Unlicense',
  '0BSD',
];

/** Words by which each licence's text is known, the more particular first. */
const TEXTS: [string, RegExp][] = [
  ['a licence with further restrictions', /commons clause|non-?commercial use only/],
  ['Apache-2.0', /^.{0,400}apache license,? version 2\.0/],
  ['MPL-2.0', /^.{0,200}mozilla public license,? version 2\.0/],
  ['GPL', /^.{0,200}gnu (?:affero |lesser )?general public license/],
  ['MIT', /permission is hereby granted, free of charge, to any person obtaining a copy/],
  ['BSD-3-Clause', /redistribution and use in source and binary forms.{0,1500}neither the name/],
  ['BSD-2-Clause', /redistribution and use in source and binary forms/],
  ['ISC', /permission to use, copy, modify, and(?:\/or)? distribute this software for any purpose/],
  ['Unlicense', /free and unencumbered software released into the public domain/],
  ['CC0-1.0', /^.{0,200}cc0 1\.0 universal/],
];

export const isLicenceFile = (path: string): boolean => /^(?:licen[cs]e|copying)(?:\.(?:md|txt))?$/i.test(path);

/** What the frontmatter says, unless that only points to a file. Null when nothing says. */
export function licenceOf(properties: Properties, files: readonly SkillFile[]): string | null {
  const stated = asText(field(properties, 'license', 'licence'));
  const pointsToFile = stated === null || (/\b(?:LICEN[CS]E|COPYING)\b/.test(stated) && !/proprietary/i.test(stated));
  if (!pointsToFile)
    return (
      ALLOWED.find(
        (id) =>
          id.toLowerCase() ===
          stated
            .toLowerCase()
            .replace(/ licen[cs]e/, '')
            .replace(' ', '-'),
      ) ?? stated
    );
  const text = files
    .find(({ path }) => isLicenceFile(path))
    ?.bytes.toString()
    .toLowerCase()
    .replace(/\s+/g, ' ');
  return text === undefined
    ? null
    : (TEXTS.find(([, pattern]) => pattern.test(text))?.[0] ?? 'a licence that Cairn does not know');
}

export function isAllowedLicence(expression: string | null): boolean {
  try {
    return expression !== null && satisfies(expression, ALLOWED);
  } catch {
    return false;
  }
}
