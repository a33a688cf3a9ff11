// Each action on a Gitano site: the operation that Gitano checks, and the file that holds its effect.
import { MOVES, type Move } from '../../model/question';
import type { Subject, Verb } from '../../model/site';

export const MOVE_OPERATIONS: Record<Move, string> = {
  create: 'createref',
  'fast-forward': 'updaterefff',
  'force-push': 'updaterefnonff',
  delete: 'deleteref',
};

export interface Command {
  operation: string;
  subject?: Subject;
  /** What `Action.value` is. A destination is the name of a repository that must be created. */
  value?: 'value' | 'member' | 'destination';
  /** What the same effect needs of the file that holds it, on the admin ref or in gitano-admin. */
  file?: 'read' | 'add' | 'edit' | 'remove' | 'rename';
  /** It is done to the caller's own account, and so to another's under `as`. */
  isOnSelf?: boolean;
}

const onUser = (operation: string, file: Command['file']): Command => ({
  operation,
  subject: 'user',
  file,
});
const onGroup = (operation: string, file: Command['file']): Command => ({
  operation,
  subject: 'group',
  file,
});
const onMember = (operation: string): Command => ({
  ...onGroup(operation, 'edit'),
  value: 'member',
});

export const ON_REPOSITORY: Record<string, Command> = {
  read: { operation: 'read' },
  'start-push': { operation: 'write' },
  'create-repository': { operation: 'createrepo' },
  'read-settings': { operation: 'config_show', file: 'read' },
  configure: { operation: 'config_set', subject: 'setting', value: 'value', file: 'edit' },
  unset: { operation: 'config_del', subject: 'setting', file: 'edit' },
  'rename-repository': { operation: 'renamerepo', value: 'destination' },
  'remove-repository': { operation: 'destroyrepo' },
};

/** These are checked against gitano-admin. */
export const ON_SITE: Record<string, Command> = {
  'log-in': { operation: 'whoami' },
  'add-key': { ...onUser('sshkey', 'add'), isOnSelf: true },
  'remove-key': { ...onUser('sshkey', 'remove'), isOnSelf: true },
  'set-password': { operation: 'passwd', subject: 'user', isOnSelf: true },
  'act-as': { operation: 'whoami', subject: 'user', isOnSelf: true },
  'list-users': { operation: 'userlist', file: 'read' },
  'list-groups': { operation: 'grouplist', file: 'read' },
  'list-graveyard': { operation: 'graveyardlist' },
  restore: { operation: 'graveyardrestore', value: 'destination' },
  purge: { operation: 'graveyardpurge' },
  'create-user': onUser('useradd', 'add'),
  'change-email': onUser('useremail', 'edit'),
  'change-name': onUser('username', 'edit'),
  'rename-user': onUser('userrename', 'rename'),
  'remove-user': onUser('userdel', 'remove'),
  'create-group': onGroup('groupadd', 'add'),
  'show-group': onGroup('groupshow', 'read'),
  'describe-group': onGroup('groupdescription', 'edit'),
  'add-user-to-group': onMember('groupadduser'),
  'remove-user-from-group': onMember('groupdeluser'),
  'add-group-to-group': onMember('groupaddgroup'),
  'remove-group-from-group': onMember('groupdelgroup'),
  'rename-group': onGroup('grouprename', 'rename'),
  'remove-group': onGroup('groupdel', 'remove'),
};

/** Any other name, such as `multimail`, is taken for an operation. */
export const commandOf = (name: string): Command =>
  ON_REPOSITORY[name] ?? ON_SITE[name] ?? { operation: name };

export const CONTENT_VERBS: Verb[] = [
  { name: 'read' },
  ...MOVES.map((name): Verb => ({ name, subject: 'ref' })),
];

/** Without a target, `add-key` and `set-password` are for oneself. */
export const SITE_VERBS: Verb[] = [
  { name: 'add-key' },
  { name: 'set-password' },
  // Only a step removes a key. The rules' operation is that of adding one.
  ...Object.entries(ON_SITE)
    .filter(([name]) => name !== 'remove-key')
    .map(([name, { subject }]) => ({ name, subject })),
];
