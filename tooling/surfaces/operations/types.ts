// What each operation takes and gives, worked out from the list.
import type * as z from 'zod';
import type { OPERATIONS, OperationName } from './list.js';

export type ListingOf<Name extends OperationName> = (typeof OPERATIONS)[Name];
type Loaded<Name extends OperationName> = Awaited<ReturnType<ListingOf<Name>['load']>>;

export type InputOf<Name extends OperationName> = z.input<Loaded<Name>['input']>;
export type ResultOf<Name extends OperationName> = Awaited<ReturnType<Loaded<Name>>>;
export type VaultOf<Name extends OperationName> = Parameters<Loaded<Name>>[0];
export type ContextOf<Name extends OperationName> =
  Parameters<Loaded<Name>> extends [unknown, unknown, ...infer Context] ? Context : never;

/** A flag that may be repeated takes one value or several. */
type OneOrMore<Value> = Value extends readonly (infer Item)[] ? Value | Item : Value;

/** `Options`, or the same with the names of the command's flags. */
export type OrFlags<Name extends OperationName, Options> =
  | Options
  | (ListingOf<Name> extends { flags: infer Flags extends Record<string, string> }
      ? Options & { -readonly [Flag in keyof Flags]?: OneOrMore<InputOf<Name>[Flags[Flag] & keyof InputOf<Name>]> }
      : never)
  | (ListingOf<Name> extends { fromFlags(given: infer Flags): object }
      ? { [Key in keyof Options]?: Options[Key] | Flags[Key & keyof Flags] } & Omit<Flags, keyof Options>
      : never);
