// The actions that are Gitano's commands on accounts, groups and the graveyard.
import type { Facts } from '../../gitano/lace';
import { ADMIN_GROUP } from '../../gitano/vocabulary';
import type { Match } from '../../gitano/lace/syntax';
import { ADMIN } from '../describe/claims';
import { fillIn, WHO } from '../model';
import { command, type Command } from './commands';
import { asking } from './contents';
import { isName, merged, valuesOf, type Values } from './values';

type Extras = Partial<Command>;

export const PLAIN_USER = 'colleague';
export const PLAIN_GROUP = 'helpers';
/** To act as someone is to get any of these. */
const ANYTHING = ['whoami', 'sshkey', 'read', 'write'];

export function accountCommands(): Command[] {
  const acting = (name: string, words: string, user: string, ...operations: string[]): Command => {
    const as = { name: user, groups: user === ADMIN ? [ADMIN_GROUP] : [] };
    const ways = operations.map((operation) => ({ ...asking(operation), as }));
    return {
      name,
      words: `${words} ${user}`,
      ways,
      target: user,
      needs: user === ADMIN ? [] : [`a user ${user}`],
    };
  };
  return [
    command('log-in', 'log in', asking('whoami')),
    command('add-key', `add a key for ${WHO}`, asking('sshkey')),
    command('set-password', `set the password of ${WHO}`, asking('passwd')),
    acting('act-as', 'act as', PLAIN_USER, ...ANYTHING),
    acting('act-as', 'act as', ADMIN, ...ANYTHING),
    acting('add-key', 'add a key for', PLAIN_USER, 'sshkey'),
    acting('set-password', 'set the password of', PLAIN_USER, 'passwd'),
  ];
}

export const LIST_USERS = command('list-users', 'list users', asking('userlist'));
export const LIST_GROUPS = command('list-groups', 'list groups', asking('grouplist'));

export function userCommands(user: string): Command[] {
  const on = (
    name: string,
    words: string,
    operation: string,
    target: string,
    extras: Extras = {},
  ): Command =>
    command(name, words, asking(operation, { targetuser: target }), {
      target,
      needs: target === WHO ? [] : [`a user ${target}`],
      ...extras,
    });
  const [fresh, leaver] = user === PLAIN_USER ? ['newcomer', 'leaver'] : [user, user];
  return [
    on('create-user', `create user ${fresh}`, 'useradd', fresh, {
      needs: [],
      makes: [`a user ${fresh}`],
    }),
    on('change-email', `change the email of ${user}`, 'useremail', user),
    on('change-name', `change the name of ${user}`, 'username', user),
    on('rename-user', `rename user ${user} to ${user}2`, 'userrename', user, {
      spends: [`a user ${user}`],
    }),
    on('remove-user', `remove user ${leaver}`, 'userdel', leaver, { spends: [`a user ${leaver}`] }),
  ];
}

export function groupFacts(group: string): Facts {
  const [, prefix, suffix] = /^(.*)-(.*)$/.exec(group) ?? [];
  return { targetgroup: group, 'targetgroup/prefix': prefix, 'targetgroup/suffix': suffix };
}

export function groupCommands(group: string): Command[] {
  const it = `a group ${group}`;
  const on = (
    name: string,
    words: string,
    operation: string,
    { needs = [], ...extras }: Extras = {},
    member?: string,
  ): Command =>
    command(name, words, asking(operation, { ...groupFacts(group), member }), {
      target: group,
      needs: [it, ...needs],
      ...extras,
    });
  const membership = (
    kind: string,
    [joiner, leaver]: [string, string],
    has: (member: string) => string,
  ): Command[] => [
    on(
      `add-${kind}-to-group`,
      `add ${kind} ${joiner} to group ${group}`,
      `groupadd${kind}`,
      { needs: [`a ${kind} ${joiner}`], makes: [has(joiner)] },
      joiner,
    ),
    on(
      `remove-${kind}-from-group`,
      `remove ${kind} ${leaver} from group ${group}`,
      `groupdel${kind}`,
      { needs: [`a ${kind} ${leaver}`, has(leaver)], spends: [has(leaver)] },
      leaver,
    ),
  ];
  return [
    { ...on('create-group', `create group ${group}`, 'groupadd', { makes: [it] }), needs: [] },
    on('show-group', `show group ${group}`, 'groupshow'),
    on('describe-group', `describe group ${group}`, 'groupdescription'),
    ...membership('user', [PLAIN_USER, 'leaver'], (user) => `${user} is in group ${group}`),
    ...membership(
      'group',
      ['juniors', 'seniors'],
      (inner) => `admin adds group ${inner} to group ${group}`,
    ),
    on('rename-group', `rename group ${group} to ${group}2`, 'grouprename', { spends: [it] }),
    on('remove-group', `remove group ${group}`, 'groupdel', { spends: [it] }),
  ];
}

export function graveyardCommands(): Command[] {
  const buried = (name: string): Extras => ({
    needs: [`admin creates repository ${name}`, `admin removes repository ${name}`],
    spends: [`admin removes repository ${name}`],
  });
  return [
    command('list-graveyard', 'list the graveyard', asking('graveyardlist')),
    command('restore', 'restore lost from the graveyard', asking('graveyardrestore'), {
      ...buried('lost'),
      gates: [{ ...asking('createrepo'), unmade: { name: 'lost' } }],
    }),
    command('purge', 'purge junk from the graveyard', asking('graveyardpurge'), buried('junk')),
  ];
}

/** The users or groups, as things to be administered, that the rules tell apart. */
export function targetsIn(matches: Match[], kind: 'user' | 'group'): Values {
  const plain = kind === 'user' ? PLAIN_USER : PLAIN_GROUP;
  const part = (key: string, whole: (value: string) => string): Values => {
    const { named, odd } = valuesOf(matches, `target${kind}${key}`, plain);
    return { named: named.map(whole), odd: odd.map(whole) };
  };
  // A rule that builds a name from half of a group's needs a group that has halves.
  const isSplit = matches.some(({ value }) => value.includes(`\${target${kind}/`));
  return merged(
    [
      { named: [plain, ...(isSplit ? [`project-${plain}`] : [])], odd: [] },
      part('', String),
      part('/prefix', (value) => `${value}-${plain}`),
      part('/suffix', (value) => `project-${value}`),
    ],
    (name) => isName(fillIn(name, 'ann')),
  );
}

/** All that is done to the site as a whole. */
export const siteCommands = (matches: Match[], which: keyof Values = 'named'): Command[] => [
  ...(which === 'named'
    ? [...accountCommands(), LIST_USERS, LIST_GROUPS, ...graveyardCommands()]
    : []),
  ...targetsIn(matches, 'user')[which].flatMap(userCommands),
  ...targetsIn(matches, 'group')[which].flatMap(groupCommands),
];
