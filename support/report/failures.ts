// A run's failures. One leak is one failure, however many claims it breaks.
import type { Fault } from '../claims/reasons';
import { placedIn, type Placed, type Results, type Step } from './results';

export interface FailedStep extends Placed {
  step: Step;
}

/** The first step is shown in full. The others fail by the same leaks, and by nothing else. */
export type Failure = [FailedStep, ...FailedStep[]];

export const failedSteps = ({ features }: Results): FailedStep[] =>
  placedIn(features).flatMap((placed) =>
    placed.scenario.steps.filter(({ error }) => error).map((step) => ({ ...placed, step })),
  );

/**
 * Two faults are one leak if they rest on the same role, or the same rules let the same person in.
 */
export function isSameLeak(a: Fault, b: Fault): boolean {
  if (a.grant) return a.grant === b.grant;
  const isSameRule = a.isLeak && b.isLeak && a.rule !== undefined && a.rule === b.rule;
  return isSameRule && a.people.some((name) => b.people.includes(name));
}

/** A step's faults, if they fully explain its failure. Otherwise none, and its error is shown. */
export const faultsOf = ({ faults = [], cells = [], isSetUp }: Step): Fault[] =>
  isSetUp || cells.some(({ allowed }) => allowed === undefined) ? [] : faults;

export function failuresOf(results: Results): Failure[] {
  const failures: Failure[] = [];
  for (const failed of failedSteps(results)) {
    const faults = faultsOf(failed.step);
    const isToldBy = ([{ step }]: Failure): boolean =>
      faults.every((fault) => faultsOf(step).some((told) => isSameLeak(fault, told)));
    const earlier = faults.length > 0 && failures.find(isToldBy);
    if (earlier) earlier.push(failed);
    else failures.push([failed]);
  }
  return failures;
}

/** Without its copy of the step's table. */
export const messageOf = ({ error }: Step): string =>
  error?.message.replace(/^ *\|.*\n/gm, '') ?? '';
