// Everything that a program may rely on, as sorted lines.
import ts from 'typescript';
import * as z from 'zod';
import { COMMAND_GROUPS } from '../../tooling/surfaces/cli/commands/index.js';
import { createProgram } from '../../tooling/surfaces/cli/program.js';
import { ROUTES } from '../../tooling/surfaces/http/api/index.js';
import { toolsOf } from '../../tooling/surfaces/mcp/tools/index.js';
import { TOOLSET_NAMES } from '../../tooling/surfaces/mcp/toolset-names.js';
import { PROJECT } from '../support/processes.js';

/** The visible commands, each with its whole name. */
export function commandsUnder(parent = createProgram(COMMAND_GROUPS).program, prefix = '') {
  return parent
    .createHelp()
    .visibleCommands(parent)
    .flatMap((command) => [
      { name: prefix + command.name(), command },
      ...commandsUnder(command, `${prefix}${command.name()} `),
    ]);
}

const keysOf = ({ properties = {}, items }) =>
  items ? keysOf(items) : Object.entries(properties).map(([name, inner]) => [name, keysOf(inner)]);
const spelled = (keys) =>
  keys.map(([name, inner]) => (inner.length > 0 ? `${name}{${spelled(inner)}}` : name)).join(' ');
const fieldsOf = (schema) => spelled(keysOf(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })));

/** The library's exports and methods. A method returns what its command prints, so this holds the JSON fields too. */
export function library() {
  const entry = `${PROJECT}dist/types/index.d.ts`;
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const keys = (given, depth) => {
    const type = checker.getNonNullableType(given);
    if (checker.isArrayType(type)) return keys(checker.getTypeArguments(type)[0], depth);
    const isObject = (one) =>
      one.isUnionOrIntersection() ? one.types.every(isObject) : one.flags & ts.TypeFlags.Object;
    if (depth === 0 || !isObject(type) || checker.isArrayLikeType(type)) return [];
    return type
      .getProperties()
      .map((symbol) => [symbol.name, keys(checker.getTypeOfSymbol(symbol), depth - 1)])
      .sort(([a], [b]) => (a < b ? -1 : 1));
  };
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const members = checker.getDeclaredTypeOfSymbol(exported.find(({ name }) => name === 'CairnVault')).getProperties();
  const methods = [...members, ...exported.filter(({ name }) => /^(?:init|clone)Vault$/.test(name))].flatMap((symbol) =>
    checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .map((signature) => ({
        name: symbol.name,
        takes: spelled(
          signature.parameters.map((parameter) => [parameter.name, keys(checker.getTypeOfSymbol(parameter), 1)]),
        ),
        gives: spelled(keys(checker.getAwaitedType(signature.getReturnType()), 3)),
      })),
  );
  return { exports: exported.map(({ name }) => name), methods };
}

export function surface() {
  const { exports, methods } = library();
  const { program } = createProgram(COMMAND_GROUPS);
  return [
    ...[{ name: 'cairn', command: program }, ...commandsUnder(program)].map(
      ({ name, command }) => `command ${name}: ${command.options.map(({ long }) => long).join(' ')}`,
    ),
    ...toolsOf({ toolsets: TOOLSET_NAMES }).map(
      ({ name, input, output }) => `tool ${name}: in{${fieldsOf(input)}} out{${fieldsOf(output)}}`,
    ),
    ...ROUTES.map(
      ({ method, path, input, output }) => `route ${method} ${path}: in{${fieldsOf(input)}} out{${fieldsOf(output)}}`,
    ),
    ...exports.map((name) => `export ${name}:`),
    ...methods.map(({ name, takes, gives }) => `method ${name}: in{${takes}} out{${gives}}`),
  ]
    .map((line) => line.trimEnd())
    .sort();
}

/** Each thing that the lines promise, such as `tool read: out.links.path`. */
export function promisesOf(lines) {
  return lines.flatMap((line) => {
    const [subject, rest] = line.split(/:(?: |$)/);
    const trail = [];
    const parts = (rest?.match(/[^\s{}]+\{?|\}/g) ?? []).flatMap((token) => {
      if (token === '}') return trail.pop() && [];
      const promise = `${subject}: ${[...trail, token.replace('{', '')].join('.')}`;
      if (token.endsWith('{')) trail.push(token.slice(0, -1));
      return promise;
    });
    return [subject, ...parts];
  });
}
