import type { Accounts, Group } from '../accounts';
import { formatClod, withList } from '../clod';
import type { Changes } from '../../../sandbox/site-copy';
import { failed, type Request } from '../request';
import { checkFree, checkName, existing, sorted, type Command } from './command';

type List = 'members' | 'subgroups';

const commands: Command[] = [
  {
    usage: 'group list',
    summary: 'Manage groups',
    run(request) {
      request.authorise('grouplist');
      for (const group of sorted(request.site.accounts.groups)) request.print(heading(group));
    },
  },
  {
    usage: 'group show <name>',
    summary: 'List the members of a group',
    run(request, name) {
      const group = target(request, 'groupshow', name);
      request.print(heading(group));
      for (const member of group.members) request.print(` => ${member}`);
      for (const subgroup of group.subgroups) request.print(` [] ${subgroup}`);
    },
  },
  {
    usage: 'group add <name> <description...>',
    summary: 'Add a group',
    run(request, name, ...description) {
      checkName(name);
      request.authorise('groupadd', undefined, { targetgroup: name });
      checkFree(request.site.accounts.groups, 'Group', name);
      const settings = new Map([['description', description.join(' ')]]);
      return request.commit(`Add group ${name}`, { [groupPath(name)]: formatClod(settings) });
    },
  },
  {
    usage: 'group description <name> <description...>',
    summary: 'Describe a group',
    run(request, name, ...description) {
      const { path, settings } = target(request, 'groupdescription', name);
      const changed = new Map(settings).set('description', description.join(' '));
      return request.commit(`Describe group ${name}`, { [path]: formatClod(changed) });
    },
  },
  {
    usage: 'group del <name> [token]',
    summary: 'Remove a group',
    async run(request, name, token) {
      const { path } = target(request, 'groupdel', name);
      if (!request.confirmed(token)) return;
      await request.commit(`Delete group ${name}`, {
        ...renamedInGroups(request.site.accounts, 'subgroups', name),
        [path]: undefined,
      });
    },
  },
  {
    usage: 'group rename <name> <new-name> [token]',
    summary: 'Rename a group',
    async run(request, name, to, token) {
      checkName(to);
      const { path, settings } = target(request, 'grouprename', name);
      checkFree(request.site.accounts.groups, 'Group', to);
      if (!request.confirmed(token)) return;
      await request.commit(`Rename group ${name} to ${to}`, {
        ...renamedInGroups(request.site.accounts, 'subgroups', name, to),
        [path]: undefined,
        [groupPath(to)]: formatClod(settings),
      });
    },
  },
  ...membership('user', 'members'),
  ...membership('group', 'subgroups'),
];

export const groupCommands = commands.map((command) => ({ ...command, adminOnly: true }));

export const groupPath = (name: string): string => `groups/${name}.conf`;

export function withMembers(
  { path, settings }: Pick<Group, 'path' | 'settings'>,
  list: List,
  items: string[],
): Changes {
  return { [path]: formatClod(withList(settings, list, items)) };
}

/** The changes that rename a member in every group or, with no new name, remove it. */
export function renamedInGroups(
  accounts: Accounts,
  list: List,
  from: string,
  to?: string,
): Changes {
  const changes: Changes = {};
  for (const group of accounts.groups.values()) {
    if (!group[list].includes(from)) continue;
    Object.assign(
      changes,
      withMembers(
        group,
        list,
        group[list].flatMap((item) => (item === from ? (to ?? []) : item)),
      ),
    );
  }
  return changes;
}

function membership(kind: 'user' | 'group', list: List): Command[] {
  return [
    {
      usage: `group add${kind} <name> <${kind}>`,
      summary: `Put a ${kind} in a group`,
      run(request, name, member) {
        const group = target(request, `groupadd${kind}`, name, member);
        existing<unknown>(
          request.site.accounts[`${kind}s`],
          kind === 'user' ? 'User' : 'Group',
          member,
        );
        return request.commit(
          `Add ${member} to ${name}`,
          withMembers(group, list, [...new Set([...group[list], member])]),
        );
      },
    },
    {
      usage: `group del${kind} <name> <${kind}> [token]`,
      summary: `Take a ${kind} out of a group`,
      async run(request, name, member, token) {
        const group = target(request, `groupdel${kind}`, name, member);
        if (!group[list].includes(member)) throw failed(`${member} is not a member of ${name}`);
        if (!request.confirmed(token)) return;
        const others = group[list].filter((item) => item !== member);
        await request.commit(`Remove ${member} from ${name}`, withMembers(group, list, others));
      },
    },
  ];
}

function target(request: Request, operation: string, name: string, member?: string): Group {
  request.authorise(operation, undefined, { targetgroup: name, member });
  return existing(request.site.accounts.groups, 'Group', name);
}

function heading({ name, settings }: Group): string {
  return `${name}:${settings.get('description') ?? ''}`;
}
