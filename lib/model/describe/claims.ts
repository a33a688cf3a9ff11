// Sets out rights as steps.
import type { WrittenStep } from '../gherkin';
import { unique } from '../lists';
import { NO_ONE } from '../sets';
import { deedWords, type Deed } from './phrases';
import { alike, type Policies, type Policy } from './policies';
import { isToCome } from './repository-words';
import type { Right } from './rights';

/** One table, and sentences for what no row can say. Without `repositories`, it is about the site as a whole. */
export function asTable(
  rights: Right[],
  repositories?: string,
  areToCome = false,
): (WrittenStep | string)[] {
  const isExact = ({ people, atMost }: Right): boolean => people === atMost;
  const table = rights
    .filter(isExact)
    .map(({ deeds, objects, people }) => [deedWords(deeds, objects), people]);
  const line = `${repositories ? `in ${repositories} ` : ''}exactly these people can${areToCome ? ', with any role or setting' : ''}:`;
  return [
    ...(table.length > 0 ? [{ line, table }] : []),
    ...rights
      .filter((right) => !isExact(right))
      .flatMap((right) => asSentences(right, repositories)),
  ];
}

export function asSentences(
  { deeds, objects, people, atMost }: Right,
  repositories?: string,
): string[] {
  // At a public door there is only the public.
  const isWhole = people === NO_ONE || deeds[0]?.door;
  const subjects =
    people === atMost
      ? [isWhole ? people : `only ${people}`]
      : [...(people === NO_ONE ? [] : [people]), `no one except ${atMost}`];
  return deeds.flatMap((deed) =>
    subjects.map((subject) => `${subject} can ${deedWords([deed], objects, repositories)}`),
  );
}

export interface Sentences {
  claims: string[];
  repositories: string;
  /** None of the repositories is known to exist. */
  areToCome: boolean;
}

/** For each set of people who can, the claims about all the repositories in which they can. */
export function whoCanWhere({ policies, namer }: Policies, deed: Deed): Sentences[] {
  const isIt = ({ deeds: [one] }: Right): boolean =>
    one?.name === deed.name && one.door === deed.door;
  return alike(policies, isIt).map((same) => {
    const [right, kinds] = [same[0].rights[0] as Right, same.map(({ kind }) => kind)];
    const isShutDoor = deed.door && right.atMost === NO_ONE;
    const repositories = isShutDoor ? namer.openEnded(kinds) : namer.shortest(kinds);
    return {
      claims: asSentences(right, repositories),
      repositories,
      areToCome: kinds.every(isToCome),
    };
  });
}

/** A claim covers a new member of each group alone. These people let it cover a member of several. */
export function overlapping(policies: Policy[]): WrittenStep[] {
  const all = unique(
    policies.flatMap(({ overlaps }) => overlaps.map((groups) => groups.join(', '))),
  );
  const rows = all.sort().map((groups, at) => [`in-both${at > 0 ? at + 1 : ''}`, groups]);
  return rows.length > 0 ? [{ line: 'these people:', table: [['name', 'groups'], ...rows] }] : [];
}
