// What `explain`, `coverage` and `mutate` need to know of a kind of server.
import type { Example } from '../../gitano/analysis/difference';
import type { Mutant } from '../../model/mutant';
import type { Tree } from '../../gitano/vocabulary';
import type { Ruling } from '../../sandbox/site-copy';

export interface Rule {
  file: string;
  line: number;
  text: string;
}

/** A question that the rules were asked, as plain data. */
export interface Question<Asked = unknown> {
  asked: Asked;
  /** The site's rule files that the scenario had changed. */
  edited: [path: string, text: string][];
}

export interface Answer {
  allowed: boolean;
  /** The words with which a refusal is given. */
  reason: string;
  /** Something else that the asker may depend on has changed. */
  isInDoubt?: boolean;
}

/** The rules do not compile, or make an error of a question. */
export class InvalidRules extends Error {}

export type { Explanation, Request } from '../../model/explanation';

type Soon<T> = T | Promise<T>;

/** The rules of one admin checkout. */
export interface Rulebook<Asked = unknown> {
  readonly tree: Tree;
  /** Every line that can decide. Throws if the rules do not compile. */
  rules(): Soon<Rule[]>;
  /** Those of the rules given that no request gets to. */
  unreachable<T extends Rule>(rules: T[]): Soon<T[]>;
  mutants(withExtraAllows: boolean): Mutant[];
  /** The question behind one of the sandbox's rulings, if it has one, and its answer unless that was an error. */
  recall(ruling: Ruling, site: Tree): { question: Question<Asked>; answer?: Answer } | undefined;
  /** Makes ready to put questions to a changed site. Either step may throw InvalidRules. */
  replay(changed: Tree, questions: Question<Asked>[]): Soon<(question: Question<Asked>) => Answer>;
  /** Says why a mutant changes no verdict or else, if it can, shows one that it changes. */
  compare(mutant: Mutant, changed: Tree): Soon<{ equivalence?: string; example?: Example }>;
  /** How sure an equivalence is, as the word that introduces it. */
  readonly certainty: string;
  close?(): void;
}
