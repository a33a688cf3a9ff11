// The scenarios about one pattern of wild repositories.
import { userName } from '../../../../support/scenario/names';
import type { GitoliteRepository } from '../../gitolite/repository';
import { ANOTHER, CREATE_REPOSITORY } from '../../gitolite/subjects';
import { unique, uniqueBy } from '../../../model/lists';
import { fillIn, WHO } from '../../model';
import { claimsIn, type Claim, type Trial } from '../claims';
import type { Feature } from '../gherkin';
import { asTables } from '../scenarios';
import { whoCan } from '../summary';
import { scenariosFor } from './repositories';
import { ADMIN_REPOSITORY, STARTING, type GitoliteSite } from './site';

export async function wildFeature(
  site: GitoliteSite,
  wild: GitoliteRepository,
): Promise<Feature<Trial>> {
  const cast = site.castFor(wild);
  const columns: Claim[][] = [];
  for (const name of unique([wild.name, fillIn(wild.name, ANOTHER)])) {
    const creating = {
      words: `create repository ${name}`,
      action: CREATE_REPOSITORY,
      makes: [name],
      onlySandbox: true,
    };
    columns.push((await site.rows(cast, { ...wild, name }, [creating])).flat());
  }
  // Whoever can edit the conf could name any repository there, so a refusal says nothing of them.
  const editing = (await site.rows(cast, ADMIN_REPOSITORY, [STARTING])).flat();
  const rows = cast
    .map((_, index) => columns.map((column) => column[index] as Claim))
    .filter(
      (row, index) =>
        !editing[index]?.verdict.allowed || row.every(({ verdict }) => verdict.allowed),
    );
  // Only one person can take a name that is not their own.
  const shown = wild.name.includes(WHO)
    ? rows
    : uniqueBy(rows, ([claim]) => (claim?.verdict.allowed ? claim.verdict.decidedBy : claim));
  const creation = asTables(
    { title: 'who can create one', given: (people) => site.given(people) },
    shown,
  );

  const title = `Wild repositories like ${fillIn(wild.name, 'NAME')}`;
  const creators = (columns[0] ?? []).filter(({ verdict }) => verdict.allowed);
  // An administrator's other rights would hide those of a creator.
  const isPlain = ({ person }: Claim): boolean => !editing[cast.indexOf(person)]?.verdict.allowed;
  const creator = (creators.find(isPlain) ?? creators[0])?.person;
  if (!creator)
    return { name: title, title, about: ['Nobody can create one.'], scenarios: creation };

  const others = fillIn(wild.name, ANOTHER);
  const holders = site.book.repositories.flatMap(({ name, role }) =>
    role && name === others ? [site.testUser(role)] : [],
  );
  const repository = {
    name: fillIn(wild.name, userName(creator.name)),
    creator: creator.name,
    example: true,
  };
  const scenarios = await scenariosFor(site, [repository], unique([creator, ...holders, ...cast]));
  const about = `The example is ${repository.name}, which ${creator.name} creates. ${whoCan(claimsIn(scenarios))}`;
  return { name: title, title, about: [about], scenarios: [...creation, ...scenarios] };
}
