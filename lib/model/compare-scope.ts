// Narrows a comparison to where two versions can differ at all.
import type { Person, Repository } from './question';
import type { Site } from './site';
import type { Scope } from './survey';

/**
 * Everyone in the repositories whose rules changed, and in the others just the people who changed.
 * `isApart` adds to those people.
 */
export function unsettled(
  [one, other]: Site[],
  { people, repositories }: Scope,
  isApart: (person: Person) => boolean = () => false,
): Scope[] {
  const differs = (signature: (site?: Site) => string | undefined): boolean => {
    const own = signature(one);
    return own === undefined || own !== signature(other);
  };
  const moved = people.filter(
    (person) => isApart(person) || differs((site) => site?.signatures?.ofPerson(person)),
  );
  const isEdited = (repository: Repository): boolean =>
    differs((site) => site?.signatures?.ofRepository(repository));
  const edited = new Set(repositories.filter(isEdited));
  return [
    { people, repositories: [...edited] },
    { people: moved, repositories: repositories.filter((each) => !edited.has(each)) },
  ].filter((scope) => scope.people.length > 0 && scope.repositories.length > 0);
}
