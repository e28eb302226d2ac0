import type * as z from 'zod';
import { validate } from './validate.js';
import type { Vault } from './vault/vault.js';

type Call<Schema extends z.ZodType, Result, Context, Subject> = (
  vault: Subject,
  input: z.input<Schema>,
  /** What is no data, such as a signal or a way to ask the person. */
  ...context: undefined extends Context ? [context?: Context] : [context: Context]
) => Promise<Result>;

/** One capability, which validates its own input. `surfaces/operations/` names and describes each. */
export interface Operation<Schema extends z.ZodType, Result, Context = undefined, Subject = Vault>
  extends Call<Schema, Result, Context, Subject> {
  readonly input: Schema;
  /** The same, with this name before each complaint about the input. */
  named(name: string): Call<Schema, Result, Context, Subject>;
}

/** `run` gets the parsed input, and last the input as it was given. One that needs no vault takes `unknown` for it. */
export function defineOperation<Schema extends z.ZodType, Result, Context = undefined, Subject = Vault>(
  input: Schema,
  run: (vault: Subject, input: z.output<Schema>, context: Context, given: z.input<Schema>) => Promise<Result>,
): Operation<Schema, Result, Context, Subject> {
  const named =
    (name: string): Call<Schema, Result, Context, Subject> =>
    async (vault, given, ...[context]) =>
      run(vault, validate(input, given, 'usage', name), context as Context, given);
  return Object.assign(named('input'), { input, named });
}
