// Everything that a scenario could try on a Gitano site, plainest first.
import { ADMIN_GROUP, ADMIN_REF } from '../../../gitano/vocabulary';
import { CREATE_REPOSITORY, repositoryCommands, type Command } from '../../gitano/commands';
import { groupFacts, PLAIN_USER, siteCommands, targetsIn } from '../../gitano/site-commands';
import { asking, pathsIn, START_PUSH } from '../../gitano/contents';
import { exampleRepositories, groupsIn, OWNER, usersIn } from '../../gitano/examples';
import { pushFacts } from '../../gitano/push-facts';
import { factsOf, type GitanoRepository } from '../../gitano/requests';
import { MOST_PAIRED } from '../../gitano/subjects';
import { isName, valuesOf } from '../../gitano/values';
import type { Facts } from '../../../gitano/lace';
import { pairsOf, unique } from '../../../model/lists';
import { MOVES, WHO, type Person } from '../../model';
import { isRef } from '../../refs';
import { IT } from '../claims';
import { changingFile } from '../pushes';
import { onSite } from './administration';
import { refsOn } from './kinds';
import { renaming } from './repositories';
import {
  ANONYMOUS,
  asMade,
  CLONING,
  HOME,
  instanceOf,
  PUBLIC_ATTEMPTS,
  STARTING,
  type Case,
  type GitanoSite,
} from './site';

/** `oddness` counts what is unusual about it: look-alike names, and pairs of groups or settings. */
export type Candidate = Omit<Case, 'verdict'> & { oddness: number };
type Graded<T> = [item: T, oddness: number];

const MOST = 80_000;
const MOST_ODDNESS = 2;
/** With no more groups than this, threes of them are tried too. */
const FEW = 5;
const graded = <T>(items: T[], oddness: number): Graded<T>[] =>
  items.map((item) => [item, oddness]);

export function candidatesFor(site: GitanoSite): Candidate[] {
  const { matches } = site.rules;
  const { named, odd } = exampleRepositories(matches);
  const others = named
    .filter(({ name, given }) => `${name} ${given}`.includes(WHO))
    .map((one) => instanceOf(one, PLAIN_USER));
  const targets = targetsIn(matches, 'group');
  const commands = (which: 'named' | 'odd'): Command[] =>
    siteCommands(matches, which).flatMap((command) => onSite(site, command));
  const onHome = attemptsOn(site, HOME, []).map(([attempt, oddness]): Graded<Command> => [
    { ...attempt, onlySandbox: true },
    oddness + 0.5,
  ]);

  const scenes = [
    {
      repository: HOME,
      oddness: 0,
      people: peopleFor(site, [
        factsOf(HOME),
        ...[...targets.named, ...targets.odd].map(groupFacts),
      ]),
      attempts: [...graded(commands('named'), 0), ...graded(commands('odd'), 1), ...onHome],
    },
    ...[...graded([...named, ...others], 0), ...graded(odd, 1)].map(([example, oddness]) => ({
      repository: asMade(example),
      oddness,
      people: peopleFor(site, [factsOf(example)], example.settings[OWNER] === WHO),
      attempts: attemptsOn(site, example, unique(named.map(({ name }) => `${name}2`))),
    })),
  ];
  const all: Candidate[] = [];
  for (let level = 0; level <= MOST_ODDNESS + 0.5 && all.length < MOST; level += 0.5) {
    for (const { repository, oddness, people, attempts } of scenes) {
      for (const [person, one] of people) {
        for (const [attempt, other] of person === ANONYMOUS ? graded(PUBLIC_ATTEMPTS, 0) : attempts)
          if (oddness + one + other === level && all.length < MOST)
            all.push({ person, repository, attempt, oddness: level });
      }
    }
  }
  return all;
}

function peopleFor(site: GitanoSite, circumstances: Facts[], isOwner = false): Graded<Person>[] {
  const { named, odd } = groupsIn(site.rules, circumstances);
  const groups = named.filter((group) => group !== ADMIN_GROUP);
  const users = usersIn(site.rules.matches);
  const outsider = site.person([]);
  const each = (some: string[]): Person[] => some.map((group) => site.person([group]));
  // These count in other repositories, and would here too if a rule lost its test of the name.
  const elsewhere = circumstances.flatMap(
    (facts) => valuesOf(site.rules.matches, 'group', 'team', facts).named,
  );
  const strays = unique(elsewhere).filter((group) => isName(group) && !named.includes(group));
  const first = isOwner ? site.person([], 'owner') : outsider;
  const people = [
    ...graded(
      [first, ...site.kinds(circumstances).filter((one) => one !== outsider), ANONYMOUS],
      0,
    ),
    ...graded(
      [site.admin, ...pairsOf(groups.slice(0, MOST_PAIRED)).map((pair) => site.person(pair))],
      0.5,
    ),
    ...graded([...each([...odd, ...strays]), ...users.odd.map((name) => site.user(name))], 1),
    ...graded(
      users.named.flatMap((name) => groups.map((group) => site.user(name, [group]))),
      1,
    ),
    ...graded(
      groups.length > FEW
        ? []
        : pairsOf(groups).flatMap((pair) =>
            groups.slice(groups.indexOf(pair[1]) + 1).map((third) => site.person([...pair, third])),
          ),
      1,
    ),
    ...graded(
      groups.length > FEW
        ? []
        : odd.flatMap((one) => groups.map((group) => site.person([one, group]))),
      1.5,
    ),
  ];
  return people.filter(([person]) => site.canLogIn(person));
}

function attemptsOn(
  site: GitanoSite,
  repository: GitanoRepository,
  newNames: string[],
): Graded<Command>[] {
  const { matches } = site.rules;
  const refs = valuesOf(matches, 'ref', 'fix', factsOf(repository));
  const usual = unique([...refsOn(site, repository), ...refs.named.filter(isRef)]);
  const moves = (some: string[]): Command[] =>
    some.flatMap((ref) => MOVES.map((name) => site.move(name, ref)));
  const paths = pathsIn(matches);
  const changes = (some: string[]): Command[] =>
    some.flatMap((path) => usual.flatMap((ref) => changing(path, ref)));
  const commands = repositoryCommands(matches).flatMap((command) =>
    command.name === 'rename-repository'
      ? newNames.map((name) => renaming(command, name))
      : [command],
  );
  return [
    ...graded(
      [CLONING, STARTING, ...moves(usual), ...commands, CREATE_REPOSITORY, ...changes(paths.named)],
      0,
    ),
    // Where even the admin cannot delete a ref, it can be created only once.
    ...graded(
      usual.map((ref) => ({ ...site.move('create', ref), makes: [ref] })),
      0.5,
    ),
    ...graded([...moves(refs.odd.filter(isRef)), ...changes(paths.odd)], 1),
  ];
}

/** A push that changes one file. It leaves the file there, where it would count in later pushes. */
function changing(path: string, ref: string): Command[] {
  const action = {
    name: 'change-file',
    target: path,
    ref,
    gates: START_PUSH.ways,
    ways: [{ facts: pushFacts('fast-forward', ref, { to: { change: [path] } }) }],
    spends: [IT],
  };
  if (ref === ADMIN_REF)
    return [
      {
        ...action,
        words: `push this as ${path} to the admin ref of ${IT}:`,
        docString: '-- A change',
      },
    ];
  const [, branch] = /^refs\/heads\/(.*)/.exec(ref) ?? [];
  return branch
    ? [{ ...action, ...changingFile(path, branch), gates: [...action.gates, asking('read')] }]
    : [];
}
