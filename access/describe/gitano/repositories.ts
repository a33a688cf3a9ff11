// A feature for each kind of repository on a Gitano site.
import { ADMIN_REF } from '../../../lace/gitano';
import { repositoryCommands, type Command } from '../../gitano/commands';
import { asking } from '../../gitano/contents';
import { exampleRepositories, PLAIN_NAME } from '../../gitano/examples';
import { factsOf, type GitanoRepository } from '../../gitano/requests';
import { valuesOf } from '../../gitano/values';
import { groupBy, inWords, unique, uniqueBy } from '../../lists';
import { fillIn, WHO, type Person } from '../../model';
import { BRANCH, isRef, MASTER, OTHER_REF, TAG } from '../../refs';
import { asTables, IT, scenariosNeeded, type Setting } from '../claims';
import type { Scenario } from '../gherkin';
import { pushTables, usualMoves } from '../pushes';
import {
  ANONYMOUS,
  asMade,
  CLONING,
  instanceOf,
  PUBLIC_ATTEMPTS,
  STARTING,
  type Case,
  type GitanoSite,
} from './site';

export interface Kind {
  repository: GitanoRepository;
  cast: Person[];
  title: string;
}

/** Scenarios, with the cases that they try. */
export interface Part {
  scenarios: Scenario[];
  cases: Case[];
}

/** To rename a repository, one must also be allowed to create its new name. */
export const renaming = (rename: Command, name: string): Command => ({
  ...rename,
  words: `rename repository ${IT} to ${name}`,
  gates: [...(rename.gates ?? []), { ...asking('createrepo'), unmade: { name } }],
});

export function refsOn({ rules }: GitanoSite, repository: GitanoRepository): string[] {
  const { named } = valuesOf(rules.scopeOf(repository).matches, 'ref', 'fix', factsOf(repository));
  const others = named.filter((ref) => isRef(ref) && !ref.startsWith('refs/gitano/'));
  return unique([
    MASTER,
    BRANCH,
    TAG,
    ...others.filter((ref) => !/^refs\/(heads|tags)\/fix$/.test(ref)),
    OTHER_REF,
    ADMIN_REF,
  ]);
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
  return uniqueBy(kinds, behaviour);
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
  return {
    repository: asMade(instanceOf({ ...example, settings }, namesake?.name ?? '')),
    cast: unique([...holders, ...(namesake ? [namesake] : []), ...others]),
    title:
      (isOrdinary
        ? where
          ? 'Repositories'
          : 'Ordinary repositories'
        : `Repositories like ${fillIn(example.name, 'NAME')}`) + where,
  };
}

/** Rows for the cast. The admin has one too, where a column would otherwise show only refusals and it costs no scenario. */
export function rowsFor(
  site: GitanoSite,
  cast: Person[],
  repository: GitanoRepository,
  attempts: Command[],
): Case[][] {
  const canStage = (person: Person, attempt: Command): boolean =>
    site.canStage({ person, repository, attempt });
  const usable = attempts.filter((attempt) => cast.every((person) => canStage(person, attempt)));
  const [admin = [], ...rows] = [site.admin, ...cast].map((person) =>
    usable.map((attempt) => site.case(person, repository, attempt)),
  );
  const isWanted =
    admin.some(
      ({ verdict }, column) => verdict.allowed && !rows.some((row) => row[column]?.verdict.allowed),
    ) &&
    usable.every((attempt) => canStage(site.admin, attempt)) &&
    scenariosNeeded([admin, ...rows]) === scenariosNeeded(rows);
  return isWanted ? [admin, ...rows] : rows;
}

export function partOf(setting: Setting, ...tables: Case[][][]): Part {
  return { scenarios: asTables(setting, ...tables), cases: tables.flat(2) };
}

/** The first part is about reading. */
export function partsFor(site: GitanoSite, { repository, cast }: Kind): Part[] {
  const setting = (title: string): Setting => ({
    title,
    repository: repository.name,
    given: () => site.given(cast, repository),
  });
  const table = (title: string, attempts: Command[]): Part =>
    partOf(setting(title), rowsFor(site, cast, repository, attempts));
  const commands = repositoryCommands(site.rules.matches);
  const named = (name: string): Command[] => commands.filter((command) => command.name === name);
  const pushers = cast.filter((person) => site.verdict(person, repository, STARTING).allowed);
  const movesOn = (ref: string): Command[] =>
    usualMoves(ref)
      .map((name) => site.move(name, ref))
      .filter((attempt) =>
        pushers.every((person) => site.canStage({ person, repository, attempt })),
      );
  const refs = refsOn(site, repository).map(movesOn);
  const pushes = pushTables(
    pushers.map((person) =>
      refs.map((moves) => moves.map((move) => site.case(person, repository, move))),
    ),
  ) as Case[][][];
  return [
    table('who can read it, push to it and configure it', [
      CLONING,
      STARTING,
      ...commands.filter(({ spends }) => !spends),
    ]),
    partOf(setting('what the public can do'), [
      PUBLIC_ATTEMPTS.map((attempt) => site.case(ANONYMOUS, repository, attempt)),
    ]),
    partOf(
      setting(`what ${inWords(unique(pushes.flat(2).map(({ person }) => person.name)))} can push`),
      ...pushes.slice(0, -1),
    ),
    partOf(setting('who can change its own rules'), ...pushes.slice(-1)),
    table(
      'who can rename it',
      named('rename-repository').map((rename) => renaming(rename, `${repository.name}2`)),
    ),
    table('who can remove it', named('remove-repository')),
  ];
}
