// What `coverage` and `mutate` and their worker processes say to each other.
import type { Policy } from '../../../support/run/policies';
import type { Question } from '../../model/question';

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

export interface Job {
  location: string;
  /** A rules file to run with, in place of the original. */
  mutation?: { file: string; text: string };
}

export interface Outcome {
  /** `failed` is a wrong verdict. `broken` is any other failure, such as a time-out. */
  status: 'passed' | 'skipped' | 'failed' | 'broken';
  message: string;
  /** What it put to the rules, in a form that can be put to the site as it is written. */
  questions: Question[];
  /** The rules, as `path:line`, that decided what a step examined. */
  examined: string[];
  /** Those that decided anything, if only in passing. */
  consulted: string[];
  /** A step covers a set of people, repositories or refs. */
  coversSets: boolean;
  /** A step examines an earlier one's attempt, and so may look at the words of a refusal. */
  readsWords: boolean;
}

/** The same for equal questions. */
export const keyOf = (question: Question): string =>
  JSON.stringify([question, [...(question.repository.rules ?? [])]]);
