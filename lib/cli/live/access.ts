// A live server's access, by asking it about each user and by trying its public doors.

import { isTestName } from '../../../support/cleanup/suffix';
import { liveSite } from '../../../support/run/live-site';
import type { Target } from '../../../support/run/target';
import { groupBy, unique } from '../../model/lists';
import { THE_PUBLIC, type Person, type Verdict } from '../../model/question';
import { onlyName } from '../../model/sets';
import { verbOf } from '../../model/verbs';
import { choiceOf, chosenPeople, chosenPlaces, type Filters, type Listing } from '../listing';
import { listedByCgit, tryDoors } from './doors';
import { askUsers, usersOn } from './users';

const COLUMNS = [{ verb: verbOf('read') }, { verb: verbOf('start-push') }];
const SERVER = 'the server';
const NO_REFS =
  'A live server does not say which refs a user may move. To see that, give a checkout with --ruleset.';

export async function liveAccess(target: Target, filters: Filters): Promise<Listing> {
  const { people: who, repositories: where } = choiceOf(filters);
  const notes: string[] = [];
  const [{ site }, users] = await Promise.all([liveSite(target), usersOn(target)]);
  const known = new Map(site.people.map((person) => [person.name, person]));
  const everyone = users.map((name): Person => known.get(name) ?? { name, groups: [] });
  const wanted = chosenPeople(site, [...everyone, THE_PUBLIC], who);
  const toAsk = wanted.flatMap(({ name, isPublic }) => (isPublic ? [] : name));
  const answers = await askUsers(target, toAsk, notes, where && onlyName(where));

  const inCgit = await listedByCgit(target);
  const all = unique([
    ...[...answers.values()].flatMap((rights) => [...rights.keys()]),
    ...site.repositories.map(({ name }) => name),
    ...inCgit,
  ]);
  const listed = all.sort().flatMap((name) => (isTestName(name) ? [] : { name }));
  const names = chosenPlaces(site, listed, where).map(({ repository }) => repository.name);
  const doors = wanted.includes(THE_PUBLIC)
    ? [...(await tryDoors(target, names, inCgit, notes)).values()]
    : [];
  const people = wanted.filter((one) => (one.isPublic ? doors[0] : answers.has(one.name)));
  if (people.length === 0) throw new Error(notes.join('\n'));

  /** For each of COLUMNS, who or what allowed it. */
  const waysIn = ({ name, isPublic }: Person, repository: string): string[] =>
    (['read', 'write'] as const).map((right) => {
      if (isPublic) return doors.flatMap((door) => door.get(repository)?.[right] ?? []).join(', ');
      return answers.get(name)?.get(repository)?.[right] ? SERVER : '';
    });
  const verdict = (how: string): Verdict => ({ allowed: how !== '', decidedBy: how || SERVER });
  const places = names.map((name) => {
    const rowOf = new Uint16Array(people.length);
    const kinds = groupBy(people.entries(), ([, person]) => waysIn(person, name).join('\n'));
    const rows = kinds.map((same, row) => {
      for (const [at] of same) rowOf[at] = row;
      const [[, person]] = same;
      return { person, columns: COLUMNS, rights: [waysIn(person, name).map(verdict)] };
    });
    return { place: { repository: { name } }, rows, rowOf };
  });
  return { people, places, notes: [NO_REFS, ...notes] };
}
