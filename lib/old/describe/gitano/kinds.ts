// The kinds of repository on a Gitano site, each with its cast.
import { ADMIN_REF } from '../../../gitano/vocabulary';
import { repositoryCommands, type Command } from '../../gitano/commands';
import { exampleRepositories, PLAIN_NAME } from '../../gitano/examples';
import { factsOf, type GitanoRepository } from '../../gitano/requests';
import { MOST_PAIRED } from '../../gitano/subjects';
import { valuesOf } from '../../gitano/values';
import { groupBy, pairsOf, unique, uniqueBy } from '../../../model/lists';
import { fillIn, WHO, type Person } from '../../model';
import { usualMoves, usualRefs } from '../pushes';
import { ANONYMOUS, asMade, CLONING, instanceOf, STARTING, type GitanoSite } from './site';
import { canStage } from './staging';

const MOST_PAIRS = 3;

export interface Kind {
  repository: GitanoRepository;
  cast: Person[];
  title: string;
}

export function refsOn({ rules }: GitanoSite, repository: GitanoRepository): string[] {
  const { named } = valuesOf(rules.scopeOf(repository).matches, 'ref', 'fix', factsOf(repository));
  return [...usualRefs(named.filter((ref) => !ref.startsWith('refs/gitano/'))), ADMIN_REF];
}

/** One repository for each name and setting that changes anything, with a person in each of its roles. */
export function kindsOf(site: GitanoSite): Kind[] {
  const examples = exampleRepositories(site.rules.matches).named;
  const kinds = groupBy(examples, ({ name }) => name).flatMap(([plain, ...variants]) => {
    const settingOf = ({ settings }: GitanoRepository): [string, unknown] =>
      Object.entries(settings).find(([key, value]) => plain.settings[key] !== value) as [
        string,
        unknown,
      ];
    const roles = variants.map(settingOf).flatMap(([key, value]) => (value === WHO ? key : []));
    return [plain, ...variants.filter((one) => settingOf(one)[1] !== WHO)].map((one) => {
      const where = one === plain ? '' : ` where ${settingOf(one).join(' is ')}`;
      return castFor(site, one, roles, where);
    });
  });
  const behaviour = ({ repository, cast }: Kind): string =>
    [ANONYMOUS, ...cast]
      .flatMap((person) =>
        attemptsOn(site, repository).map(
          (attempt) => site.verdict(person, repository, attempt).decidedBy,
        ),
      )
      .join();
  const canBeMade = ({ repository }: Kind): boolean =>
    canStage(site, { person: site.admin, repository, attempt: CLONING });
  const isQualified = ({ title }: Kind): number => Number(title.includes(' where '));
  const plainFirst = kinds.filter(canBeMade).sort((a, b) => isQualified(a) - isQualified(b));
  return uniqueBy(plainFirst, behaviour);
}

const attemptsOn = (site: GitanoSite, repository: GitanoRepository): Command[] => [
  CLONING,
  STARTING,
  ...refsOn(site, repository).flatMap((ref) => usualMoves(ref).map((name) => site.move(name, ref))),
  ...repositoryCommands(site.rules.matches),
];

function castFor(
  site: GitanoSite,
  example: GitanoRepository,
  roles: string[],
  where: string,
): Kind {
  const others = site.kinds([factsOf(example)]);
  /** A role may count only for the members of some group. */
  const holderOf = (key: string): Person => {
    const held = { ...example, settings: { ...example.settings, [key]: WHO } };
    const rights = (person: Person, repository: GitanoRepository): number =>
      attemptsOn(site, example).filter(
        (attempt) => site.verdict(person, repository, attempt).allowed,
      ).length;
    const gain = (person: Person): number =>
      rights(person, held) - rights(person, instanceOf(example, 'colleague'));
    const best = others
      .filter(({ example }) => !example)
      .reduce((a, b) => (gain(b) >= gain(a) ? b : a), site.person([]));
    return site.person(best.joined ?? [], key.split('.').at(-1)?.replace(/s$/, ''));
  };
  const holders = roles.map(holderOf);
  const namesake = holders[0] ?? (example.name.includes(WHO) ? holderOf('namesake') : undefined);
  const settings = {
    ...example.settings,
    ...Object.fromEntries(roles.map((key, index) => [key, holders[index]?.name ?? ''])),
  };
  const isOrdinary = example.name === PLAIN_NAME;
  const repository = asMade(instanceOf({ ...example, settings }, namesake?.name ?? ''));
  return {
    repository,
    cast: unique([
      ...holders,
      ...(namesake ? [namesake] : []),
      ...pairsFor(site, repository, others),
      ...others,
    ]),
    title:
      (isOrdinary
        ? where
          ? 'Repositories'
          : 'Ordinary repositories'
        : `Repositories like ${fillIn(example.name, 'NAME')}`) + where,
  };
}

/** People in two groups, who can do something that neither group allows alone. */
function pairsFor(site: GitanoSite, repository: GitanoRepository, singles: Person[]): Person[] {
  const attempts = attemptsOn(site, repository);
  const may = (person: Person, attempt: Command): boolean =>
    site.verdict(person, repository, attempt).allowed;
  return pairsOf(singles.filter(({ joined }) => joined?.length).slice(0, MOST_PAIRED))
    .map((pair) => ({ pair, both: site.person(pair.flatMap(({ joined = [] }) => joined)) }))
    .filter(({ pair, both }) =>
      attempts.some((one) => may(both, one) && !pair.some((person) => may(person, one))),
    )
    .map(({ both }) => both)
    .slice(0, MOST_PAIRS);
}
