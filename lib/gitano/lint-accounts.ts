// What is doubtful in who can log in to Gitano, and as whom.
import { finding, topOf, type Finding } from '../model/finding';
import { keysByUser, whyLockedOut, type KeyFile } from '../model/keys';
import { lintKeys } from '../model/lint-keys';
import { readKeys } from './keys';
import { matchesOf, walk } from './lace/syntax';
import type { Accounts } from './sandbox/accounts';
import { ADMIN_GROUP, linkSite, type Tree } from './vocabulary';

export function lintAccounts(site: Tree, accounts: Accounts): Finding[] {
  const keys = readKeys(site);
  const mayBeNamed = keys.length > 0 ? namedBy(site) : () => true;
  return [
    ...lintKeys(keys, {
      labelsOf: ({ file }) => file.split('/').slice(1, -2),
      ifUnnamed: ({ user }) =>
        accounts.groupsOf(user).length > 0 || mayBeNamed(user)
          ? undefined
          : ', yet may do all that any user may; remove the user, or put them in a group',
    }),
    ...lockOut(keys, accounts),
  ];
}

/** Anybody may be, if the rules go by a repository's own rules, settings or name. */
function namedBy(site: Tree): (user: string) => boolean {
  const statements = [...walk(linkSite(site).program.statements)].map((one) => one.statement);
  const matches = statements.flatMap(matchesOf);
  const isOpen =
    statements.some((one) => one.kind === 'include' && !one.name.startsWith('global:')) ||
    matches.some(
      ({ key, comparison, value }) =>
        value.includes('${user}') ||
        (key === 'user' && (comparison !== 'exact' || value.includes('${'))),
    );
  const names = new Set(matches.flatMap(({ key, value }) => (key.endsWith('user') ? value : [])));
  return (user) => isOpen || names.has(user);
}

function lockOut(keys: KeyFile[], accounts: Accounts): Finding[] {
  const [group, byUser] = [accounts.groups.get(ADMIN_GROUP), keysByUser(keys)];
  const admins = [...accounts.users.keys()].filter((user) =>
    accounts.groupsOf(user).includes(ADMIN_GROUP),
  );
  const canLogIn = (user: string): boolean => byUser.has(user) && !whyLockedOut(byUser.get(user));
  if (!group || keys.length === 0 || admins.some(canLogIn)) return [];
  const why = admins.map((user) => whyLockedOut(byUser.get(user)) ?? `${user} has no key`);
  const message = `this locks every administrator out: no member of ${ADMIN_GROUP} can log in (${why.join('; ') || 'it has none'}), so only a login on the server could undo it`;
  return [finding(topOf(group.path), 'lock-out', message, { example: { user: admins[0] } })];
}
