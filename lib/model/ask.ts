// Answers questions in which nothing is open but how the person goes about it.

import { caseOf, confirmed, firstFound, type Found } from './cases';
import { chainFrom } from './chains';
import type { Case } from './claim';
import { all, TRUE } from './logic/formula';
import type { Open } from './logic/variable';
import type { Question, Scene } from './question';
import { waysTo, type Way, type WayOptions } from './routes';
import type { Site } from './site';

/** For each, the first way that is allowed, or else the refusal of the plainest. Throws CannotBeWorkedOut or Disagreement. */
export const ask = async (
  site: Site,
  questions: Question[],
  options: WayOptions = {},
): Promise<Case[]> =>
  confirmed(
    site,
    questions.map((question) => caseOf(site, question, answerTo(site, question, options))),
  );

export function answerTo(site: Site, question: Question, options: WayOptions): Found {
  const waysIn = (scene: Open<Scene>): Way[] => waysTo(site, { ...question, ...scene }, options);
  const { person, repository } = question;
  const ways = waysIn({ person, repository });
  return (
    firstFound(ways, (way) => all(way.allowed, way.provesCan)) ??
    firstFound(ways, (way) => way.allowed) ??
    (options.reach === 'chains'
      ? chainFrom(site, { person, repository }, TRUE, waysIn)
      : undefined) ??
    firstFound(ways, (way) => way.when) ?? { ways: [], values: new Map() }
  );
}
