import { randomBytes, scryptSync } from 'node:crypto';
import { keyPath, type User } from '../accounts';
import { formatClod } from '../clod';
import { failed, type Request } from '../request';
import { checkFree, checkName, existing, type Command } from './command';

const KEY_LINE = /^(\S+) [A-Za-z0-9+/]+=* \S/;
const KEY_TYPES = /^(ssh-(rsa|dss|ed25519)|ecdsa-sha2-nistp(256|384|521))$/;
const KEYS_UPDATED = 'SSH authorised key file updated';

export const selfCommands: Command[] = [
  {
    usage: 'whoami',
    summary: 'Find out how Gitano identifies you',
    run(request) {
      const user = self(request, 'whoami');
      const { accounts } = request.site;
      const row = (label: string, value = ''): void =>
        request.print(`${label.padStart(14)} ${value}`);
      row('User name:', user.name);
      row('Real name:', user.settings.get('real_name'));
      row('Email address:', user.settings.get('email_address'));
      for (const key of describeKeys(request, user)) row('SSH key:', key);
      accounts.groupsOf(user.name).forEach((name, index) => {
        const description = accounts.groups.get(name)?.settings.get('description') ?? '';
        row(index === 0 ? 'In groups:' : '', `${name}: ${description}`);
      });
    },
  },
  {
    usage: 'sshkey list',
    summary: 'Manage your ssh keys',
    run(request) {
      const keys = describeKeys(request, self(request, 'sshkey'));
      request.log(keys.join('\n') || 'WARNING: There are no ssh keys for this user');
    },
  },
  {
    usage: 'sshkey add <tag>',
    summary: 'Add the public key on standard input',
    readsLine: true,
    async run(request, line, tag) {
      checkName(tag);
      const user = self(request, 'sshkey');
      checkFree(user.keys, 'Key', tag);
      const type = KEY_LINE.exec(line)?.[1];
      if (!type) throw failed('Input did not smell like an OpenSSH v2 key');
      if (!KEY_TYPES.test(type)) throw failed(`Unknown key type ${type}`);
      await request.commit(`Add key ${tag} for ${user.name}`, {
        [keyPath(user, tag)]: `${line}\n`,
      });
      request.log(KEYS_UPDATED);
    },
  },
  {
    usage: 'sshkey del <tag>',
    summary: 'Remove a key',
    async run(request, tag) {
      const user = self(request, 'sshkey');
      existing(user.keys, 'Key', tag);
      if (tag === request.caller.keytag) throw failed(`Key ${tag} is in use for this session`);
      await request.commit(`Remove key ${tag} for ${user.name}`, {
        [keyPath(user, tag)]: undefined,
      });
      request.log(KEYS_UPDATED);
    },
  },
  {
    usage: 'passwd',
    summary: 'Set your password from standard input; an empty line removes it',
    readsLine: true,
    async run(request, password) {
      const user = self(request, 'passwd');
      const settings = new Map(user.settings);
      const salt = randomBytes(8).toString('hex');
      if (password)
        settings.set('password', `${salt}:${scryptSync(password, salt, 32).toString('hex')}`);
      else settings.delete('password');
      await request.commit(`Update password for ${user.name}`, {
        [user.path]: formatClod(settings),
      });
    },
  },
];

function self(request: Request, operation: string): User {
  request.authorise(operation);
  return existing(request.site.accounts.users, 'User', request.caller.user);
}

function describeKeys({ caller }: Request, { keys }: User): string[] {
  return [...keys].map(
    ([tag, line]) =>
      `${tag} => ${line.split(' ').slice(2).join(' ')}${tag === caller.keytag ? ' [*]' : ''}`,
  );
}
