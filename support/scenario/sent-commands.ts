// Reads an ssh command as the request that it makes, whichever step sent it.

import { argumentsOf, type ActionName, type Request } from '../../lib/model/action';
import type { Door } from '../../lib/model/question';

/** A request in the server's names. */
export interface Sent {
  request: Request;
  /** By default, the admin repository. */
  repository?: string;
  /** By default, ssh. */
  door?: Door;
  /** The user in whose name it is sent. */
  as?: string;
}

/** Gitano's commands on accounts. The words that follow are the action's arguments, in their order. */
const ON_ACCOUNTS: Record<string, ActionName> = {
  'user add': 'create-user',
  'user del': 'remove-user',
  'user rename': 'rename-user',
  'user email': 'change-email',
  'user name': 'change-name',
  'user list': 'list-users',
  'group add': 'create-group',
  'group del': 'remove-group',
  'group rename': 'rename-group',
  'group description': 'describe-group',
  'group show': 'show-group',
  'group list': 'list-groups',
  'group adduser': 'add-user-to-group',
  'group deluser': 'remove-user-from-group',
  'group addgroup': 'add-group-to-group',
  'group delgroup': 'remove-group-from-group',
};

/**
 * Leaves out the refs of a push, the lines of a list, and commands that it does not know. `self` is
 * the user whose account the command would work on.
 */
export function sentBy(self: string, [command = '', ...words]: string[]): Sent | undefined {
  const [first = '', second = '', third = '', fourth = ''] = words;
  const on = (path: string, request: Request): Sent => ({
    request,
    repository: path.replace(/^\/+|(\.git)?\/*$/g, ''),
  });
  switch (command) {
    case 'as':
    case 'sudo': {
      const sent = sentBy(first, words.slice(1));
      return sent && { ...sent, as: first };
    }
    case 'git-upload-pack':
    case 'git-upload-archive':
      return on(first, { name: 'read' });
    case 'git-receive-pack':
      return on(first, { name: 'start-push' });
    case 'create':
      return on(first, { name: 'create-repository' });
    case 'destroy':
      return on(first, { name: 'remove-repository' });
    case 'copy':
    case 'fork':
      return on(first, { name: 'fork', to: second });
    case 'rename':
      return on(first, { name: 'rename-repository', to: second });
    case 'config':
      if (second === 'show') return on(first, { name: 'read-settings' });
      if (second === 'set') return on(first, { name: 'configure', key: third, value: fourth });
      return on(first, { name: 'unset', key: third });
    case 'graveyard':
      if (first === 'restore') return { request: { name: 'restore', to: third } };
      return { request: { name: first === 'purge' ? 'purge' : 'list-graveyard' } };
    case 'whoami':
      return { request: { name: 'log-in' } };
    case 'sshkey':
      return { request: { name: 'add-key', user: self } };
    case 'passwd':
      return { request: { name: 'set-password', user: self } };
    default: {
      const name = ON_ACCOUNTS[`${command} ${first}`];
      if (!name) return undefined;
      const given = argumentsOf(name).map(([key], at) => [key, words[at + 1] ?? '']);
      return { request: { name, ...Object.fromEntries(given) } as Request };
    }
  }
}

/** Whether a command leaves the server as it is. */
export const onlyReads = (words: string[]): boolean =>
  /^(as \S+ |sudo \S+ )?(git-upload-\w+|whoami|info|help|ls|\w+ (list|show)|config \S+ show)( |$)/.test(
    words.join(' '),
  );
