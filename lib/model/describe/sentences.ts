// Proves and words one claim about many areas.

import type { Claim } from '../claim';
import { PUBLIC } from '../question';
import { NO_ONE, parsePeople, parseRepositories } from '../sets';
import type { Area } from './areas';
import type { Right } from './kind-rows';
import { deedOf, type Scope } from './proofs';
import { leadOf, STEP_ROOM } from './steps';
import type { Study } from './study';

export interface Sentence extends Omit<Right, 'people'> {
  /** With `only`, nobody else can. `no one` goes with `can`. */
  people: string;
  can: boolean;
}

/** The claims that a step with these words makes. */
function claimsOf(
  { people, can, ...right }: Sentence,
  repositories: string,
): Omit<Claim, 'scope'>[] {
  const [, lead, rest = people] = /^(only|no one except) (.*)/.exec(people) ?? [];
  const claim = {
    ...deedOf(right),
    people: parsePeople(rest),
    can,
    repositories: parseRepositories(repositories),
  };
  const others = { ...claim, can: false, isAboutOthers: true };
  return lead === 'only' ? [claim, others] : lead || people === NO_ONE ? [others] : [claim];
}

/** The strongest scope in which it holds there, if there is one. */
export async function scopeOf(
  study: Study,
  sentence: Sentence,
  repositories: string,
): Promise<Scope | undefined> {
  const scopes: (Scope | undefined)[] = [];
  for (const claim of claimsOf(sentence, repositories))
    scopes.push(await study.proofs.scopeOf(claim));
  if (scopes.includes(undefined)) return undefined;
  return scopes.includes('standing') ? 'standing' : 'open';
}

export const sentenceText = (
  study: Study,
  sentence: Sentence,
  repositories: string,
  scope: Scope,
): string =>
  `${leadOf(scope)}${sentence.people} ${sentence.can ? 'can' : "can't"} ${study.words(sentence, repositories)}`;

/** The steps that say it of these areas, each in its strongest form. By default, what the public can't read is open-ended. */
export async function sentences(
  study: Study,
  areas: Area[],
  sentence: Sentence,
  isOpenEnded = sentence.people === PUBLIC && !sentence.can,
): Promise<string[]> {
  if (areas.length === 0) return [];
  const room = STEP_ROOM - sentenceText(study, sentence, 'R', 'standing').length + 1;
  const steps: string[] = [];
  for (const set of study.namer[isOpenEnded ? 'openEnded' : 'sets'](areas, room)) {
    const scope = await scopeOf(study, sentence, set);
    if (scope) steps.push(sentenceText(study, sentence, set, scope));
    else
      study.leftOut.add(
        `This is left out, as it cannot be proved: ${sentenceText(study, sentence, set, 'open')}.`,
      );
  }
  return steps;
}
