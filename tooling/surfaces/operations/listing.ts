import type * as z from 'zod';

/** What any operation is, whatever it takes and gives. */
export interface AnyOperation {
  readonly input: z.ZodObject;
  named(name: string): (vault: never, input: never, context: never) => Promise<unknown>;
}

/** One entry in the list of operations. Its key is its name, and that of its library method. */
export interface Listing {
  description: string;
  /** The most that it can do. What `writes` only adds, and what `overwrites` may replace or archive what is there. */
  effect: 'reads' | 'writes' | 'overwrites';
  /** Lazy, so that nobody pays at the start for an operation that they do not call. */
  load(): Promise<AnyOperation>;
  /** What complaints about the input call it. By default its name. */
  command?: string;
  /**
   * The parameters of its library method: fields of the input, then `options` for the other fields, then `host` for a
   * run's context. A `?` marks an optional one. The default is `['options?']`, and null leaves it out of the library.
   */
  method?: readonly string[] | null;
  /** The command's flags whose options have other names. Case, hyphens and underscores need no entry. */
  flags?: Readonly<Record<string, string>>;
  /** Reads the flags that are more than another name for an option. */
  fromFlags?(given: never): object;
  /** The flags that choose another operation, by its name. */
  switches?: Readonly<Record<string, string>>;
  /** Its context is the host of an agent's run. */
  runsAgent?: boolean;
}
