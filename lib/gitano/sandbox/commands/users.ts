import { keyPath, type User } from '../accounts';
import { formatClod } from '../clod';
import type { Changes } from '../../../sandbox/site-copy';
import type { Request } from '../request';
import { checkFree, checkName, existing, sorted, type Command } from './command';
import { renamedInGroups } from './groups';

export const userCommands: Command[] = [
  {
    usage: 'user list',
    summary: 'Manage users',
    adminOnly: true,
    run(request) {
      request.authorise('userlist');
      const lines = sorted(request.site.accounts.users).map(
        ({ name, settings }) =>
          `${name}:${settings.get('real_name') ?? ''} <${settings.get('email_address') ?? ''}>`,
      );
      request.print(lines.join('\n'));
    },
  },
  {
    usage: 'user add <name> <email> <real-name...>',
    summary: 'Add a user',
    adminOnly: true,
    run(request, name, email, ...realName) {
      checkName(name);
      request.authorise('useradd', undefined, { targetuser: name });
      checkFree(request.site.accounts.users, 'User', name);
      return request.commit(`Add user ${name}`, newUser(name, email, realName.join(' ')));
    },
  },
  {
    usage: 'user del <name> [token]',
    summary: 'Remove a user',
    adminOnly: true,
    async run(request, name, token) {
      const user = target(request, 'userdel', name);
      if (request.confirmed(token))
        await request.commit(`Delete user ${name}`, moved(request, user));
    },
  },
  {
    usage: 'user rename <name> <new-name> [token]',
    summary: 'Rename a user',
    adminOnly: true,
    async run(request, name, to, token) {
      checkName(to);
      const user = target(request, 'userrename', name);
      checkFree(request.site.accounts.users, 'User', to);
      if (request.confirmed(token))
        await request.commit(`Rename user ${name} to ${to}`, moved(request, user, to));
    },
  },
  setter('email', 'email_address'),
  setter('name', 'real_name'),
];

export const userPath = (name: string): string => `users/${name}/user.conf`;

export function newUser(name: string, email: string, realName: string): Changes {
  return {
    [userPath(name)]: formatClod(
      new Map(Object.entries({ real_name: realName, email_address: email })),
    ),
  };
}

function setter(word: string, key: string): Command {
  return {
    usage: `user ${word} <name> <value...>`,
    summary: `Change a user's ${word}`,
    adminOnly: true,
    run(request, name, ...value) {
      const { path, settings } = target(request, `user${word}`, name);
      return request.commit(`Change ${word} of ${name}`, {
        [path]: formatClod(new Map(settings).set(key, value.join(' '))),
      });
    },
  };
}

function target(request: Request, operation: string, name: string): User {
  request.authorise(operation, undefined, { targetuser: name });
  return existing(request.site.accounts.users, 'User', name);
}

/** The changes that give a user a new name or, with none, remove them. */
function moved({ site }: Request, user: User, to?: string): Changes {
  const changes: Changes = {
    ...renamedInGroups(site.accounts, 'members', user.name, to),
    [user.path]: undefined,
  };
  if (to) changes[userPath(to)] = formatClod(user.settings);
  for (const [tag, line] of user.keys) {
    changes[keyPath(user, tag)] = undefined;
    if (to) changes[keyPath({ path: userPath(to) }, tag)] = `${line}\n`;
  }
  return changes;
}
