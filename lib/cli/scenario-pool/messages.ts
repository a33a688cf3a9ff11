// What `coverage` and `mutate` and their worker processes say to each other.
import type { Answer as Reply } from '../../../support/clients/server';
import type { Policy } from '../../../support/run/policies';
import type { Answer, Question } from '../rulebook/rulebook';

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

/** A question that a scenario put to the rules. */
export interface Heard {
  question: Question;
  /** Absent for an error in the rules. */
  answer?: Answer;
  /** The deciding rule as `path:line`, if a step examined what it decided. */
  examined?: string;
  /** Which of the scenario's attempts asked it, if one did. */
  attempt?: number;
}

export interface Attempted extends Reply {
  /** A step looked at more than whether it was allowed. */
  worded: boolean;
  /** The steps after it would go the same way if it were not made. */
  standsAlone: boolean;
}

export interface Job {
  location: string;
  /** A rules file to run with, in place of the original. */
  mutation?: { file: string; text: string };
  /** Attempts that need not be made, by number, each with the answer that it is known to get. */
  known?: Record<number, Reply>;
}

export interface Outcome {
  /** `failed` is a wrong verdict. `broken` is any other failure, such as a time-out. */
  status: 'passed' | 'skipped' | 'failed' | 'broken';
  message: string;
  heard: Heard[];
  attempts: Attempted[];
}
