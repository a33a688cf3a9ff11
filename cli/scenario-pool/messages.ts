// What `coverage` and `mutate` and their worker processes say to each other.
import type { Effect, Facts } from '../../lace';
import type { Policy } from '../../support/run/policies';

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

/** A question that the rules were asked. */
export interface Question {
  facts: Facts;
  /** The repository's own rule files. */
  own: [string, string][];
  /** The site's rule files that the scenario had changed. */
  edited: [string, string][];
}

export interface Heard {
  question: Question;
  answer?: { effect: Effect; reason: string; file: string; line: number };
  /** It settled an attempt. */
  decisive: boolean;
  /** How many questions the scenario asked before it. */
  at: number;
}

export interface Job {
  location: string;
  /** A rules file to run with, in place of the original. Without one, questions are recorded. */
  mutation?: { file: string; text: string };
}

export interface Outcome {
  /** `failed` is a wrong verdict. `broken` is any other failure, such as a time-out. */
  status: 'passed' | 'skipped' | 'failed' | 'broken';
  message: string;
  heard: Heard[];
}
