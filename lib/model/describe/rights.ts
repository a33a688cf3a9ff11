// Works out who may do what in a kind of repository, as the rows of a table.
import { lockedOutVerdict } from '../keys';
import { split } from '../kinds';
import { groupBy, unique, uniqueBy } from '../lists';
import { sourceOf } from '../pattern';
import { isMove, NO_REPOSITORY, type Action, type Repository, type Verdict } from '../question';
import type { Site } from '../site';
import { asTemplate, SOMEBODY } from '../survey';
import type { Cast } from './cast';
import { CREATE, DOORS, phraseOf, START_PUSH, withValue, type Deed } from './phrases';
import { kindsText } from './set-words';

export interface Right {
  /** One, or several moves. */
  deeds: Deed[];
  /** The refs, files, settings, users or groups, as a set. */
  objects?: string;
  people: string;
  /** With those who can do it only in a way that changes nothing. No step could say that they can, or can't. */
  atMost: string;
}

export interface Answer {
  deed: Deed;
  action: Action;
  /** For each seat of the cast. Undefined where there is nothing to claim. */
  verdicts: (Verdict | undefined)[];
}

/** All that can be done in these repositories once they exist. `freeName` is for one that is renamed. */
export function deedsIn(site: Site, repositories: Repository[], freeName: string): Deed[] {
  const verbs = repositories.flatMap((one) => site.verbs(one));
  const deeds = uniqueBy(verbs, ({ name, subject }) => `${name} ${subject}`)
    .filter((verb) => verb.name !== CREATE.name && phraseOf(verb))
    .map((verb) => withValue(verb, freeName));
  return [...deeds, START_PUSH, ...DOORS];
}

/** Asks about each deed, on each kind of object that the rules tell apart for anyone of the cast, or `only` on one. */
export async function ask(
  site: Site,
  { seats }: Cast,
  deeds: Deed[],
  only?: Action,
): Promise<Answer[]> {
  const kindsBySubject = new Map(
    unique(deeds.flatMap(({ subject }) => subject ?? [])).map((subject) => {
      const patterns = seats.flatMap((seat) =>
        site.patterns(seat.person, seat.repository, subject),
      );
      const sources = unique(patterns.map((pattern) => sourceOf(pattern, SOMEBODY)));
      return [subject, split(site.legal(subject), sources.sort()).kinds];
    }),
  );
  const answers = deeds.flatMap((deed): Answer[] => {
    const { name, subject, door, value } = deed;
    const actions = (subject && kindsBySubject.get(subject))?.map((kind): Action => {
      return {
        name,
        value,
        kind,
        [subject === 'ref' ? 'ref' : 'target']: asTemplate(kind.example, SOMEBODY),
      };
    });
    return (actions ?? [only ?? { name, door, value }]).map((action) => ({
      deed,
      action,
      verdicts: seats.map(() => undefined),
    }));
  });
  const asked = seats.flatMap((seat, at) =>
    answers
      .filter(({ deed }) => !deed.door || seat.person.isPublic)
      .map((answer) => ({ at, answer, seat })),
  );
  const verdicts = await site.ask(
    asked.map(({ seat, answer }) => ({ ...seat, action: answer.action })),
  );
  asked.forEach(({ at, answer, seat }, index) => {
    const verdict = verdicts[index] as Verdict;
    if (verdict.decidedBy !== NO_REPOSITORY.decidedBy || answer.deed === CREATE)
      answer.verdicts[at] = lockedOutVerdict(seat.person.keys) ?? verdict;
  });
  return answers;
}

export const whoCan = ({ verdicts }: Answer): (boolean | undefined)[] =>
  verdicts.map((verdict) => verdict && verdict.allowed && !verdict.way?.isHollow);

/** Objects that the same people can do it to share a row, and so do moves that agree on both. */
export function rightsFrom(cast: Cast, answers: Answer[]): Right[] {
  const cells = answers.map((answer) => {
    const people = cast.text(whoCan(answer));
    const atMost = answer.verdicts.some((verdict) => verdict?.way?.isHollow)
      ? cast.text(answer.verdicts.map((verdict) => verdict?.allowed))
      : people;
    return { ...answer, people, atMost };
  });
  const rows = groupBy(cells, ({ deed }) => deed)
    .flatMap((same) => groupBy(same, ({ people, atMost }) => `${people} | ${atMost}`))
    .map((same): Right => {
      const [{ deed, people, atMost }] = same;
      const kinds = same.flatMap(({ action }) => action.kind ?? []);
      return {
        deeds: [deed],
        objects: deed.subject && kindsText(kinds, deed.subject),
        people,
        atMost,
      };
    });
  const keyOf = ({ deeds, ...rest }: Right): unknown =>
    deeds.some(({ name }) => isMove(name)) ? JSON.stringify(rest) : deeds;
  return groupBy(rows, keyOf).map((same) => ({
    ...same[0],
    deeds: same.flatMap(({ deeds }) => deeds),
  }));
}
