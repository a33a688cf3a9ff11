// Works out who may do what in a kind of repository, as the rows of a table.
import { lockedOutVerdict } from '../keys';
import { isOfKind, split, type Kind } from '../kinds';
import { cached, groupBy, unique, uniqueBy } from '../lists';
import { sourceOf } from '../pattern';
import { isMove, NO_REPOSITORY, type Action, type Repository, type Verdict } from '../question';
import type { Site, Subject } from '../site';
import { asTemplate, SOMEBODY } from '../survey';
import type { Cast, Seat } from './cast';
import { CREATE, DOORS, phraseOf, START_PUSH, withValue, type Deed } from './phrases';
import { kindsText } from './set-words';

export interface Right {
  /** One, or several moves. */
  deeds: Deed[];
  /** The refs, files, settings, users or groups, as a set. */
  objects?: string;
  people: string;
  /** With those who can do it only in a way that changes nothing, or only to some users. No step could say that they can, or can't. */
  atMost: string;
}

/** What one answer is about. */
interface Row {
  deed: Deed;
  actions: Action[];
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

/** Asks about each deed, on each kind of object that the rules tell apart for anyone of the cast. */
export async function ask(site: Site, cast: Cast, deeds: Deed[]): Promise<Answer[]> {
  const known = new Map<string, Kind[]>();
  const kindsOf = (subject: Subject, areLasting: boolean): Kind[] =>
    cached(known, `${subject} ${areLasting}`, () => {
      const patterns = cast.seats.flatMap(({ person, repository }) =>
        site.patterns(person, repository, subject, areLasting),
      );
      const sources = unique(patterns.map((pattern) => sourceOf(pattern, SOMEBODY)));
      return split(site.legal(subject), sources.sort()).kinds;
    });
  const rows = deeds.flatMap((deed): Row[] => {
    const { name, subject, door, value } = deed;
    if (!subject) return [{ deed, actions: [{ name, door, value }] }];
    const place = subject === 'ref' ? 'ref' : 'target';
    // A row names no member of a group, so it may stand for several kinds of user.
    const parts = kindsOf(subject, subject !== 'user');
    return kindsOf(subject, true).map((kind) => ({
      deed,
      actions: parts
        .filter(({ example }) => isOfKind(example, kind))
        .map(({ example }) => ({ name, value, kind, [place]: asTemplate(example, SOMEBODY) })),
    }));
  });
  return answersTo(site, cast, rows);
}

export async function answersTo(site: Site, { seats }: Cast, rows: Row[]): Promise<Answer[]> {
  const isAsked = ({ deed }: Row, { person }: Seat): boolean =>
    !deed.door || person.isPublic === true;
  const verdicts = await site.ask(
    seats.flatMap((seat) =>
      rows
        .filter((row) => isAsked(row, seat))
        .flatMap(({ actions }) => actions.map((action) => ({ ...seat, action }))),
    ),
  );
  let next = 0;
  const bySeat = seats.map((seat) =>
    rows.map((row) => {
      if (!isAsked(row, seat)) return undefined;
      const verdict = onAll(verdicts.slice(next, (next += row.actions.length)));
      if (verdict.decidedBy === NO_REPOSITORY.decidedBy && row.deed !== CREATE) return undefined;
      return lockedOutVerdict(seat.person.keys) ?? verdict;
    }),
  );
  return rows.map(({ deed, actions }, at) => ({
    deed,
    action: actions[0] as Action,
    verdicts: bySeat.map((some) => some[at]),
  }));
}

/** To be allowed only some of them is like a hollow way: it makes "can't" untrue, and not "can" true. */
function onAll(verdicts: Verdict[]): Verdict {
  const allowed = verdicts.find((one) => one.allowed);
  if (!allowed || verdicts.every((one) => one.allowed)) return verdicts[0] as Verdict;
  return { ...allowed, way: { words: '', isHollow: true } };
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
    deeds.some(({ name }) => isMove(name)) ? JSON.stringify([rest, deeds[0]?.value]) : deeds;
  return groupBy(rows, keyOf).map((same) => ({
    ...same[0],
    deeds: same.flatMap(({ deeds }) => deeds),
  }));
}
