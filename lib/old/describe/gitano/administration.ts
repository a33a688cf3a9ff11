// The features about a Gitano site as a whole.
import { ADMIN_GROUP, ADMIN_REPOSITORY } from '../../../gitano/vocabulary';
import { CREATE_REPOSITORY, type Command } from '../../gitano/commands';
import {
  accountCommands,
  graveyardCommands,
  groupCommands,
  groupFacts,
  LIST_GROUPS,
  LIST_USERS,
  PLAIN_GROUP,
  PLAIN_USER,
  targetsIn,
  userCommands,
} from '../../gitano/site-commands';
import { asking } from '../../gitano/contents';
import { exampleRepositories } from '../../gitano/examples';
import { factsOf } from '../../gitano/requests';
import { unique, uniqueBy } from '../../../model/lists';
import { fillIn } from '../../model';
import { MASTER } from '../../refs';
import type { Trial } from '../claims';
import { asTables, type Setting } from '../scenarios';
import { rowsFor } from './repositories';
import {
  ANONYMOUS,
  CLONING,
  HOME,
  PUBLIC_ATTEMPTS,
  STARTING,
  type Case,
  type GitanoSite,
} from './site';

const MOST_COLUMNS = 5;

/** A group of the site's own can be looked at anywhere, but altered only on a private copy. */
export function onSite({ accounts }: GitanoSite, command: Command): Command[] {
  const { name, target = '', makes = [], spends = [] } = command;
  const isSites = name.includes('group')
    ? target === ADMIN_GROUP || accounts.groups.has(target)
    : accounts.users.has(target);
  if (!isSites || name === 'act-as' || name === 'show-group')
    return [
      {
        ...command,
        needs: command.needs?.map((thing) =>
          isSites ? thing.replace('a group', 'the site group') : thing,
        ),
      },
    ];
  const isWhole = (thing: string): boolean => /^a (user|group) /.test(thing);
  if (makes.some(isWhole) || (target === ADMIN_GROUP && spends.some(isWhole))) return [];
  return [{ ...command, onlySandbox: true }];
}

export function administration(site: GitanoSite): Trial<Case>[] {
  const groups = targetsIn(site.rules.matches, 'group').named;
  const cast = site.kinds(groups.map(groupFacts));
  const setting = (title: string, repository?: string): Setting => ({
    title,
    repository,
    given: () => site.given(cast),
  });
  const table = (title: string, commands: Command[], repository?: string): Trial<Case>[] =>
    asTables(
      setting(title, repository),
      rowsFor(
        site,
        cast,
        HOME,
        commands.flatMap((command) => onSite(site, command)),
      ),
    );
  const named = (commands: Command[], ...names: string[]): Command[] =>
    commands.filter(({ name }) => names.includes(name));
  const plain = groupCommands(PLAIN_GROUP);
  const special = uniqueBy([...groups, ADMIN_GROUP], (group) =>
    group === ADMIN_GROUP
      ? group
      : cast
          .flatMap((person) =>
            groupCommands(group).map((command) => site.verdict(person, HOME, command).decidedBy),
          )
          .join(),
  ).slice(1, MOST_COLUMNS + 1);
  const onSpecial = (name: string): Command[] =>
    special.flatMap((group) => named(groupCommands(group), name));
  const editing = { ...site.move('fast-forward', MASTER), onlySandbox: true };
  const pushers = cast.filter((person) => site.verdict(person, HOME, STARTING).allowed);
  return [
    table(
      `who can read ${ADMIN_REPOSITORY}, which holds the rules and the keys`,
      [CLONING, STARTING],
      ADMIN_REPOSITORY,
    ),
    asTables(setting(`what the public can do with ${ADMIN_REPOSITORY}`, ADMIN_REPOSITORY), [
      PUBLIC_ATTEMPTS.map((attempt) => site.case(ANONYMOUS, HOME, attempt)),
    ]),
    asTables(
      setting('who can change the rules', ADMIN_REPOSITORY),
      pushers.map((person) => [site.case(person, HOME, editing)]),
    ),
    table("who can look after their own account, and someone else's", accountCommands()),
    table('who can manage users', [LIST_USERS, ...userCommands(PLAIN_USER)]),
    table('who can look at groups', [
      LIST_GROUPS,
      ...named(plain, 'show-group'),
      ...onSpecial('show-group'),
    ]),
    table(
      'who can change a group',
      plain.filter(({ name }) => /-(to|from)-group$|^describe|^rename/.test(name)),
    ),
    table('who can create and remove groups', [
      ...named(groupCommands('newcomers'), 'create-group'),
      ...named(plain, 'remove-group'),
    ]),
    table(
      'who can add someone to a group that the rules single out',
      onSpecial('add-user-to-group'),
    ),
    table('who can use the graveyard', graveyardCommands()),
  ].flat();
}

/** One column for each name that the rules speak of, and for one that is named after somebody else. */
export function creation(site: GitanoSite): Trial<Case>[] {
  const examples = exampleRepositories(site.rules.matches).named;
  const cast = site.kinds(examples.map(factsOf));
  const names = unique(examples.flatMap(({ name }) => [name, fillIn(name, PLAIN_USER)]));
  const columns = names.map((name): Command => ({
    name: CREATE_REPOSITORY.name,
    words: `create repository ${name}`,
    ways: [{ ...asking('createrepo'), unmade: { name } }],
    makes: [name],
  }));
  const verdicts = (column: Command): string =>
    cast.map((person) => site.verdict(person, HOME, column).decidedBy).join();
  const told = columns.length > MOST_COLUMNS ? uniqueBy(columns, verdicts) : columns;
  return asTables(
    { title: 'who can create which', given: () => site.given(cast) },
    rowsFor(site, cast, HOME, told),
  );
}
