// `npm run docs` writes the reference.
import { expect, test } from 'vitest';
import { read } from '../../support/files.js';
import { PROJECT } from '../../support/processes.js';

const code = (value) => `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;
const shapesOf = (schema) => schema.oneOf ?? schema.anyOf ?? [schema];
const isMapping = (schema) => shapesOf(schema).some(({ type }) => type?.includes('object'));

/** One row for each key that holds a value. `NAME` stands for a name of the person's choosing, and `[]` for an item. */
function rowsOf(schema, key) {
  const holdsMappings = schema.items && isMapping(schema.items);
  if (!isMapping(schema) && !holdsMappings) return [{ key, ...schema }];
  const inner = shapesOf(schema).flatMap(({ properties, additionalProperties, items }) => {
    if (items) return rowsOf(items, `${key}[]`);
    if (!properties) return rowsOf(additionalProperties, `${key}.NAME`);
    return Object.entries(properties).flatMap(([name, value]) => rowsOf(value, key ? `${key}.${name}` : name));
  });
  return schema.description ? [{ key, ...schema }, ...inner] : inner;
}

/** A key that several shapes share is shown once, and keys that mean the same share a row. */
function joined(rows) {
  const keys = [...new Set(rows.map(({ key }) => key))].map((key) => {
    const same = rows.filter((row) => row.key === key);
    const values = same.flatMap((row) => row.enum ?? row.const ?? []);
    const defaults = new Set(same.map((row) => row.default));
    const [only] = defaults;
    return {
      keys: [key],
      description: same[0].description,
      fallback: defaults.size === 1 && only !== undefined && only?.length !== 0 ? code(only) : '',
      values: values.length > 0 ? ` It is one of ${values.map(code).join(', ')}.` : '',
    };
  });
  return keys.filter((row) => {
    const first = keys.find(({ description }) => description === row.description);
    if (first !== row) first.keys.push(...row.keys);
    return first === row;
  });
}

const schemaOf = (name) => JSON.parse(read(PROJECT, `dist/schemas/${name}.schema.json`));

test.each(['cairn', 'policy'])('every setting of %s.yaml says what it means', (name) => {
  const unexplained = joined(rowsOf(schemaOf(name), '')).filter(({ description }) => !description);
  expect(unexplained.flatMap(({ keys }) => keys)).toEqual([]);
});

test('the settings reference is up to date', async () => {
  const tables = ['cairn', 'policy'].map((name) =>
    [
      `### \`${name}.yaml\`\n`,
      '| Key | Default | Meaning |',
      '|---|---|---|',
      ...joined(rowsOf(schemaOf(name), '')).map(
        ({ keys, fallback, description, values }) =>
          `| ${keys.map(code).join(', ')} | ${fallback} | ${description}${values} |`,
      ),
    ].join('\n'),
  );
  const [written] = read(PROJECT, 'docs/settings.md').split(/(?<=^## Reference\n)/m);
  const key =
    '`npm run docs` generates this from the schemas. `NAME` stands for a name that you choose, and `[]` for an item of a list.';
  await expect(`${written}\n${key}\n\n${tables.join('\n\n')}\n`).toMatchFileSnapshot('../../../docs/settings.md');
});
