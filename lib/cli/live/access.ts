// A live server's access, by asking it about each user and by trying its public doors.
import { isTestName } from '../../../support/cleanup/suffix';
import { liveSite } from '../../../support/run/live-site';
import type { Target } from '../../../support/run/target';
import type { Choice } from '../../model/compare';
import { groupBy, unique } from '../../model/lists';
import { THE_PUBLIC, type Person, type Verdict } from '../../model/question';
import { chosen, type Listing } from '../listing';
import { cgitIndex, tryDoors } from './doors';
import { askUsers, usersOn } from './users';

const ACTIONS = [{ name: 'read' }, { name: 'start-push' }];
const SERVER = 'the server';
const NO_REFS =
  'A live server does not say which refs a user may move. To see that, give a checkout with --ruleset.';

export async function liveAccess(target: Target, { user, repository }: Choice): Promise<Listing> {
  const notes: string[] = [];
  const [{ site }, users] = await Promise.all([liveSite(target), usersOn(target)]);
  const known = new Map(site.people.map((person) => [person.name, person]));
  const everyone = users.map((name): Person => known.get(name) ?? { name, groups: [] });
  const wanted = chosen([...everyone, THE_PUBLIC], 'user', user);
  const toAsk = wanted.flatMap(({ name, isPublic }) => (isPublic ? [] : name));
  const answers = await askUsers(target, toAsk, notes, repository);

  const inCgit = await cgitIndex(target);
  const all = unique([
    ...[...answers.values()].flatMap((rights) => [...rights.keys()]),
    ...site.repositories.map(({ name }) => name),
    ...inCgit,
  ]);
  const listed = all.sort().flatMap((name) => (isTestName(name) ? [] : { name }));
  const names = chosen(listed, 'repository', repository).map(({ name }) => name);
  const doors = wanted.includes(THE_PUBLIC)
    ? [...(await tryDoors(target, names, inCgit, notes)).values()]
    : [];
  const people = wanted.filter((one) => (one.isPublic ? doors[0] : answers.has(one.name)));
  if (people.length === 0) throw new Error(notes.join('\n'));

  /** For each of ACTIONS, who or what allowed it. */
  const waysIn = ({ name, isPublic }: Person, where: string): string[] =>
    (['read', 'write'] as const).map((right) => {
      if (isPublic) return doors.flatMap((door) => door.get(where)?.[right] ?? []).join(', ');
      return answers.get(name)?.get(where)?.[right] ? SERVER : '';
    });
  const verdict = (how: string): Verdict => ({ allowed: how !== '', decidedBy: how || SERVER });
  const repositories = names.map((name) => {
    const rowOf = new Uint16Array(people.length);
    const kinds = groupBy(people.entries(), ([, person]) => waysIn(person, name).join('\n'));
    const rows = kinds.map((same, row) => {
      for (const [at] of same) rowOf[at] = row;
      const [[, person]] = same;
      return { person, actions: ACTIONS, verdicts: [waysIn(person, name).map(verdict)] };
    });
    return { repository: { name }, rows, rowOf };
  });
  return { people, repositories, notes: [NO_REFS, ...notes] };
}
