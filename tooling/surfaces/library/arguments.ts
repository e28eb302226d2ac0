// The types of a library method's parameters, worked out from its entry in the list of operations.
import type { Host } from '../../features/automation/agent-runs/index.js';
import type { OperationName } from '../operations/list.js';
import type { InputOf, ListingOf, OrFlags } from '../operations/types.js';

/** How a run tells of its progress, asks the person, and is stopped. */
export type AgentHost = Omit<Host, 'vaultTools'>;

export type ParametersOf<Name extends OperationName> =
  ListingOf<Name> extends { method: infer Names extends readonly string[] } ? Names : readonly ['options?'];

type Bare<Parameter> = Parameter extends `${infer Name}?` ? Name : Parameter;

export type Argument<Name extends OperationName, Parameter extends string> = Parameter extends 'host'
  ? AgentHost
  : Parameter extends 'options'
    ? Omit<InputOf<Name>, Bare<ParametersOf<Name>[number]>>
    : InputOf<Name>[Parameter & keyof InputOf<Name>];

type RunFlags<Name extends OperationName> =
  ListingOf<Name> extends { runsAgent: true } ? { wait?: string | number } : unknown;

/** The options under the names of the command's flags. */
export type Flags<Name extends OperationName> = OrFlags<Name, Argument<Name, 'options'>> & RunFlags<Name>;

/** The options of `Other`, with the flag that chooses it. */
export type Switched<Other extends OperationName, Flag extends string> = OrFlags<Other, Partial<InputOf<Other>>> &
  Record<Flag, Flag extends keyof InputOf<Other> ? InputOf<Other>[Flag] : true | string>;
