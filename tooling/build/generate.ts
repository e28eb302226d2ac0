// What the build derives from the source's own lists. Each function gives files by their path under dist/.
import { isProperties } from '../core/note/properties.js';
import { policySchema, settingsSchema, toJsonSchema } from '../core/settings/schema.js';
import { listingOf, OPERATION_NAMES, type OperationName } from '../surfaces/operations/list.js';

/** An editor should mark every unknown key, also where Cairn passes over one, and should not mind an empty section. */
function forEditor(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(forEditor);
  if (!isProperties(schema)) return schema;
  const inner = Object.fromEntries(Object.entries(schema).map(([key, value]) => [key, forEditor(value)]));
  if (schema.type !== 'object') return inner;
  return {
    ...inner,
    type: ['object', 'null'],
    ...(isProperties(schema.properties) && { additionalProperties: false }),
  };
}

export function editorSchemas(): Record<string, string> {
  const files = Object.entries({ cairn: settingsSchema, policy: policySchema }).map(([name, schema]) => [
    `schemas/${name}.schema.json`,
    `${JSON.stringify(forEditor({ title: `${name}.yaml`, ...toJsonSchema(schema) }), null, 2)}\n`,
  ]);
  return Object.fromEntries(files);
}

/** The overload with the options' own names comes last, since `Parameters<>` takes that one. */
function declarationOf(name: OperationName): string[] {
  const { description, method = ['options?'], flags, fromFlags, runsAgent, switches = {} } = listingOf(name);
  if (method === null) return [];
  const overload = (options?: string, result: string = name): string[] => {
    // A flag that chooses another operation must be given, and so must all before it.
    const isSwitch = result !== name;
    const parameters = method.map((parameter) => {
      const bare = parameter.replace('?', '');
      if (bare === 'options' && options) return `${isSwitch ? bare : parameter}: ${options}`;
      return `${isSwitch ? bare : parameter}: Argument<'${name}', '${bare}'>`;
    });
    return [`  /** ${description}. */`, `  ${name}(${parameters.join(', ')}): Promise<ResultOf<'${result}'>>;`];
  };
  const hasFlags = flags || fromFlags || (runsAgent && method.includes('host?') && method.includes('options?'));
  const switched = Object.entries(switches).flatMap(([flag, other]) =>
    overload(`Switched<'${other}', '${flag}'>`, other),
  );
  return [...switched, ...(hasFlags ? overload(`Flags<'${name}'>`) : []), ...overload()];
}

/** The library's methods with their parameters' names and their descriptions, which an editor shows. */
export function methodDeclarations(): Record<string, string> {
  const lines = [
    "import type { ResultOf } from '../operations/types.js';",
    "import type { Argument, Flags, Switched } from './arguments.js';",
    'export interface Methods {',
    ...OPERATION_NAMES.flatMap(declarationOf),
    '}',
  ];
  return { 'types/surfaces/library/signatures.d.ts': `${lines.join('\n')}\n` };
}
