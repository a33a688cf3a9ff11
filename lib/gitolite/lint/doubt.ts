// What the checks on one line of rules are given, and what they give back.

import type { LintCheck } from '../../model/finding';
import { all } from '../../model/logic/formula';
import { search } from '../../model/logic/search';
import { textOf, type Values } from '../../model/logic/variable';
import { personWords } from '../../model/people';
import type { Person } from '../../model/question';
import type { RuleLine } from '../conf/statements';
import type { Rule } from '../conf/tables';
import type { Applying } from '../site/bearing';
import type { WrittenConf } from './conf';
import type { Standing } from './standing';

export interface Reach {
  conf: WrittenConf;
  /** Those who may change the conf. */
  administrators: Set<Person>;
  lineOf: (rule?: Rule) => RuleLine | undefined;
}

/** One of the rules that a line makes, for one class of people in one repository. */
export interface Use {
  standing: Standing;
  rule: Applying<Rule>;
  /** Its index in the standing. */
  at: number;
  /** The standings of all classes in that repository. */
  others: Standing[];
}

/** A request that shows something. */
export interface Showing {
  standing: Standing;
  values: Values;
  /** A ref, or a file as a rule names it. */
  ref?: string;
}

/** What is doubtful in a line. Throws CannotBeWorkedOut. */
export type Doubting = (
  reach: Reach,
  line: RuleLine,
  uses: Use[],
) => { check: LintCheck; message: string; cause?: string; shownBy: Showing } | undefined;

export const whoIs = ({ standing }: Showing): string => personWords(standing.scene.person);
export const whereIs = ({ standing, values }: Showing): string =>
  textOf(standing.scene.repository.name, values);

/** A request for which the rule decides something that it was written for. */
export function deciding({ standing, at }: Use): Showing | undefined {
  for (const [asked, when] of standing.purposes(at)) {
    const values = search(all(when, standing.decides(at, asked)));
    if (values) return { standing, values };
  }
  return undefined;
}

/** It is about every ref. */
export const isTotal = ({ refex }: Rule): boolean => /^refs\/(\.\*)?$/.test(refex);
