// What `coverage` and `mutate` and their worker processes say to each other.

import type { Policy } from '../../../support/run/policies';
import type { Mutant } from '../../model/mutant';

export interface Scenario {
  name: string;
  /** As `path:line`. */
  location: string;
}

export interface Plan {
  policy: Policy;
  ruleset: string;
  scenarios: Scenario[];
}

/** A scenario to run is answered by its Outcome, and a mutant by what became of it. */
export type Job = { scenario: Scenario } | { mutant: Mutant };

export interface Outcome {
  /** `failed` is a wrong verdict. `broken` is any other failure, such as a time-out. */
  status: 'passed' | 'skipped' | 'failed' | 'broken';
  message: string;
  /** The rules, as `path:line`, that decided what a step examined. */
  examined: string[];
}
