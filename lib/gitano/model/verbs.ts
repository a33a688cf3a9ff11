// Each action on a Gitano site: the operation that Gitano checks, and the file that holds its effect.
import type { Kind } from '../../model/kinds';
import { MOVES, type Move } from '../../model/question';
import type { Subject, Verb } from '../../model/site';
import { SOMEBODY } from '../../model/survey';
import { involves, kindsOf, orNone, VARIABLES } from '../variables';
import { ADMIN_REF } from '../vocabulary';
import type { Ruleset } from './ruleset';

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
  'set-password': { ...onUser('passwd', 'edit'), isOnSelf: true },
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

/** The actions that `access` lists. Without a target, those on an account are for one's own. */
export function verbsUnder(
  rules: Ruleset,
  { isSite, isNew }: Record<'isSite' | 'isNew', boolean>,
): Verb[] {
  const plain = (...names: string[]): Verb[] => names.map((name) => ({ name }));
  const on = (subject: Subject, ...names: string[]): Verb[] =>
    names.map((name) => ({ name, subject }));
  // To remove a key is the same operation as to add one.
  const onSite = Object.entries(ON_SITE).flatMap(([name, { subject }]) =>
    name === 'remove-key' ? [] : { name, subject },
  );
  return [
    ...plain('read'),
    ...on('ref', ...MOVES),
    ...(looksAtFiles(rules) ? on('path', 'change-file') : []),
    ...(isNew ? plain('create-repository') : []),
    ...plain('read-settings', 'configure', 'unset'),
    ...(rules.looksAt(VARIABLES.setting.keys) ? on('setting', 'configure', 'unset') : []),
    ...(isSite
      ? [...plain('add-key', 'set-password'), ...onSite]
      : plain('rename-repository', 'remove-repository')),
  ];
}

/** Whether the rules look at the files of any ref but Gitano's own. */
function looksAtFiles(rules: Ruleset): boolean {
  const { ref, path } = VARIABLES;
  const kinds = (): Kind[] =>
    kindsOf(ref, rules.matches, { user: SOMEBODY }).filter(({ example }) => example !== ADMIN_REF);
  return (
    rules.looksAt(path.keys) &&
    (orNone(kinds)?.some(({ example }) =>
      rules
        .open({ ref: example }, (key) => key !== 'ref')
        .matches.some((match) => involves(match, path.keys)),
    ) ??
      true)
  );
}
