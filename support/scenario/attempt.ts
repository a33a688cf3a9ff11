// The three outcomes, and the one place that words a failure.

import type { Answer } from '../clients/server';
import { Broken, quoting, WrongVerdict } from '../errors';

/** An answer, with what helps to find the rule behind it. */
export interface Result extends Answer {
  /** The real name of the repository concerned. */
  repository?: string;
  /** It went through a public door, whoever the step names. */
  anonymous?: boolean;
  /** How it got this answer, where there are several ways, such as `by dumb HTTP`. */
  way?: string;
  /** It was a push, and the server looked at its refs. */
  reachedRef?: boolean;
  /** What refused it, if that was not the access rules. */
  decidedBy?: string;
}

export interface Attempt extends Answer {
  who: string;
  /** Such as `push master in tstrepo`. */
  action: string;
  /** Which of its ways gave this outcome, such as `as an annotated tag`. */
  way?: string;
  /** The real name of the repository, if the attempt sent it refs. */
  pushedTo?: string;
  /** One of git's own settings refused it, which the rules of a live server do not show. */
  isRefusedByGit?: boolean;
  /** On the sandbox, the rule that decided, and all that the request passed on its way. */
  decidedBy?: string;
  trace?: string;
}

const HAPPENED = {
  allowed: 'the server allowed it',
  refused: 'the server refused it',
  absent: 'the server has no such repository',
  declined: 'the server declined it, and not by its access rules',
};
const WANTED = {
  allowed: 'it to be allowed',
  refused: 'a refusal',
  declined: 'it to be declined as broken',
};

export function expectOutcome(attempt: Attempt, expected: keyof typeof WANTED): void {
  if (attempt.outcome === expected) return;
  const hasVerdict = attempt.outcome === 'allowed' || attempt.outcome === 'refused';
  throw new (hasVerdict ? WrongVerdict : Broken)(
    complaint(attempt, `expected ${WANTED[expected]}, but ${HAPPENED[attempt.outcome]}`),
  );
}

/** `wanted` is looked for as it stands, and then as a regular expression. */
export function expectRefusalMatching(attempt: Attempt, wanted: string): void {
  // A VREF's refusal is no verdict on the person, but a step may ask for it by its words.
  if (!/DENIED by VREF\//.test(attempt.said) || attempt.outcome !== 'declined')
    expectOutcome(attempt, 'refused');
  if (!matches(attempt.said, wanted))
    throw new WrongVerdict(complaint(attempt, `the refusal does not match "${wanted}"`));
}

export function matches(text: string, wanted: string): boolean {
  if (text.includes(wanted)) return true;
  try {
    return new RegExp(wanted, 'm').test(text);
  } catch {
    return false;
  }
}

/** Holds the server to its word: what it allowed has happened, and what it refused has not. */
export function readBack<T extends Answer>(answer: T, happened: boolean, effect: string): T {
  if (happened === (answer.outcome === 'allowed')) return answer;
  const headline = `${HAPPENED[answer.outcome]}, yet reading back shows that it is ${happened} that ${effect}`;
  throw new Broken(quoting(`The server contradicts itself: ${headline}`, answer.said));
}

/** For the admin's work in preparing or checking another attempt. */
export function needed<T extends Answer>(answer: T, what: string): T {
  expectOutcome({ ...answer, who: 'admin', action: what }, 'allowed');
  return answer;
}

function complaint({ who, action, way, decidedBy, said }: Attempt, problem: string): string {
  return quoting(
    `${who} tried to ${action}${way ? `, ${way}` : ''}: ${problem}`,
    decidedBy,
    // A hook speaks last.
    said
      .split('\n')
      .filter((_, at, { length }) => at < 4 || at >= length - 8)
      .join('\n'),
  );
}
