import { type Given, optionFor, toOptions } from './flags.js';
import { isOperationName, listingOf, type OperationName } from './list.js';
import type { ContextOf, InputOf, OrFlags, ResultOf, VaultOf } from './types.js';

/** Loads an operation and runs it. The input may use its options' names or those of its command's flags. */
export function runOperation<Name extends OperationName>(
  vault: VaultOf<Name>,
  name: Name,
  input: OrFlags<Name, InputOf<Name>>,
  ...[context]: ContextOf<Name>
): Promise<ResultOf<Name>> {
  return runUntyped(vault, name, { ...input }, context) as Promise<ResultOf<Name>>;
}

/** For input whose shape is not known until its schema has seen it. */
export async function runUntyped(
  vault: unknown,
  name: OperationName,
  given: Given,
  context?: unknown,
): Promise<unknown> {
  const listing = listingOf(name);
  let input = given;
  for (const [flag, other] of Object.entries(listing.switches ?? {})) {
    const { [flag]: value, ...rest } = input;
    input = rest;
    if (value === undefined || !isOperationName(other)) continue;
    // `--no-follow` is a choice of its own, where `undo: false` only says not to undo.
    if (optionFor(flag, listingOf(other), (await listingOf(other).load()).input))
      return runUntyped(vault, other, { ...rest, [flag]: value }, context);
    if (value) return runUntyped(vault, other, rest, context);
  }
  const operation = await listing.load();
  const label = listing.command ?? name;
  return operation.named(label)(
    vault as never,
    toOptions(input, listing, operation.input, label) as never,
    context as never,
  );
}
