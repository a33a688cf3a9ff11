// What can be wrong with one of our steps, whatever the server would say.

import type { PickleStep } from '@cucumber/messages';
import { Broken } from '../errors';
import { checkSets, phraseOf, TABLES } from './define';
import { argumentsIn } from './phrases';

/** These read as claims, but make themselves true. */
const SETS_THE_SCENE =
  /^\S+ (has a commit on \S+|has a file \S+ that says ".*"|has these settings:|is in group \S+)$/;
/** These take the contents of a file. */
const TAKES_TEXT = /\b(these rules|this as)\b/;

/** Throws Broken. `steps` are all those of its scenario. */
export function checkStep(step: PickleStep, steps: readonly PickleStep[]): void {
  const { text, argument } = step;
  checkSets(text);
  const isUnchecked = SETS_THE_SCENE.test(text) && isClaim(step, steps);
  const phrase = (isUnchecked || argument || text.endsWith(':')) && phraseOf(text);
  if (!phrase) return;
  if (isUnchecked)
    throw new Broken(
      'This step sets the scene and checks nothing, so it cannot be a "Then". Begin it with "Given".',
    );

  const given = argument && (argument.dataTable ? 'a table' : 'a doc string');
  const read = TABLES.get(phrase);
  const wanted = read
    ? 'a table'
    : TAKES_TEXT.test(phrase)
      ? 'a doc string'
      : (given ?? 'a table or a doc string');
  if (!phrase.endsWith(':')) {
    if (given)
      throw new Broken(
        `This step has ${given} below it, which it would ignore. Remove that, or write a step for each case.`,
      );
  } else if (given !== wanted) {
    throw new Broken(
      `This step needs ${wanted} below it${given ? `, not ${given}` : ''}. A table has rows such as | a | b |, and a doc string stands between lines of """.`,
    );
  }
  const rows = argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value));
  read?.(rows ?? [], ...(argumentsIn(text, phrase) ?? []));
}

/**
 * Whether the step stands as a "Then". Between two others it may be preparing for the next, except
 * for "is in group", which reads too much like a check.
 */
function isClaim({ id, type, text }: PickleStep, steps: readonly PickleStep[]): boolean {
  const at = steps.findIndex((step) => step.id === id);
  const isBetween = steps[at - 1]?.type === type && at < steps.length - 1;
  return String(type) === 'Outcome' && (!isBetween || text.includes(' is in group '));
}
