import { decide, type Decision } from './decide';
import { link, type LinkOptions, type Loader, type Program } from './link';
import type { Facts } from './match';

export interface Rules {
  readonly program: Program;
  /** Throws LaceError when the run reaches a fault in the rules. */
  decide(facts: Facts): Decision;
}

/** Compiles the source named `entry` with all that it includes. Throws the first LaceError. */
export function compile(entry: string, load: Loader, options?: LinkOptions): Rules {
  const { program, errors } = link(entry, load, options);
  if (errors[0]) throw errors[0];
  return { program, decide: (facts) => decide(program, facts) };
}
