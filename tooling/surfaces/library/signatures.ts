// No type can work out a parameter's name, so the build replaces this file's declarations with ones that name each.
import type { OperationName } from '../operations/list.js';
import type { ListingOf, ResultOf } from '../operations/types.js';
import type { Argument, ParametersOf } from './arguments.js';

type Arguments<Name extends OperationName, Names> = Names extends readonly [infer First extends string, ...infer Rest]
  ? First extends `${infer Optional}?`
    ? [Argument<Name, Optional>?, ...Arguments<Name, Rest>]
    : [Argument<Name, First>, ...Arguments<Name, Rest>]
  : [];

export type Methods = {
  [Name in OperationName as ListingOf<Name> extends { method: null } ? never : Name]: (
    ...values: Arguments<Name, ParametersOf<Name>>
  ) => Promise<ResultOf<Name>>;
};
