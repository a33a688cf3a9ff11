// Who gains and who loses what, between two versions of a site's access.
import { groupBy, indexesOf } from '../model/lists';
import type { Access, Action, Repository, RepositoryAccess, Verdict } from './model';

/** One action in one repository, which the same two rules decide for all these people. */
export interface Change {
  /** Indexes of the site's people. */
  people: number[];
  repository: Repository & { actions?: Action[] };
  action: Action;
  before: Verdict;
  after: Verdict;
}

/** Both must have been asked the same questions. */
export function changesBetween(old: Access, fresh: Access): Change[] {
  // "Anyone in both a and b" goes without saying beside "anyone in a".
  const simpler = fresh.people.map(({ joined = [] }) =>
    joined.length < 2
      ? []
      : indexesOf(
          fresh.people,
          (other) => other.joined?.length === 1 && joined.includes(other.joined.join()),
        ),
  );
  return fresh.repositories.flatMap((repository, index) => {
    const earlier = old.repositories[index] as RepositoryAccess;
    const rowsOf = (person: number): [number, number] => [
      earlier.rowOf[person] as number,
      repository.rowOf[person] as number,
    ];
    const kinds = groupBy(
      fresh.people.keys(),
      (person) => rowsOf(person)[0] * fresh.people.length + rowsOf(person)[1],
    );
    return repository.actions.flatMap((action, at) => {
      const changes = kinds.flatMap((people) => {
        const [was, is] = rowsOf(people[0]);
        const [before, after] = [earlier.rows[was]?.[at], repository.rows[is]?.[at]] as [
          Verdict,
          Verdict,
        ];
        return before.allowed === after.allowed
          ? []
          : [{ people, repository, action, before, after }];
      });
      const isImplied = (person: number, { allowed }: Verdict): boolean =>
        (simpler[person] ?? []).some((other) =>
          changes.some(({ people, after }) => after.allowed === allowed && people.includes(other)),
        );
      return groupBy(changes, ({ before, after }) => JSON.stringify([before, after]))
        .map((same) => ({
          ...same[0],
          people: same
            .flatMap(({ people }) => people)
            .filter((person) => !isImplied(person, same[0].after))
            .sort((a, b) => a - b),
        }))
        .filter(({ people }) => people.length > 0);
    });
  });
}
