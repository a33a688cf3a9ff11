// The facts that Gitano would give its rules for a request, as the sandbox does for a step.
import type { Facts } from '../../gitano/lace';
import {
  ADMIN_GROUP,
  ADMIN_REPOSITORY,
  ANONYMOUS,
  isArgumentOf,
  isListKey,
  isRefKey,
  MULTIMAIL,
  OPERATIONS,
  REF_OPERATIONS,
  repositoryFacts,
  SITE_OPERATIONS,
  targetGroupFacts,
  type Tree,
} from '../../gitano/vocabulary';
import { didYouMean } from '../../model/suggest';
import { Accounts } from '../../gitano/sandbox/accounts';
import { cleanName, projectSettings, settingsFacts } from '../../gitano/sandbox/repository';
import { pathFacts, pushFacts } from './push-facts';
import type { Request } from './rulebook';

const ADMIN = 'admin';
/** What `admin creates repository` leaves. */
const NEW_REPOSITORY = new Map([
  ['project.head', 'refs/heads/master'],
  ['project.description', ''],
  ['project.owner', ADMIN],
]);

export function factsOf(
  request: Request,
  site: Tree,
  own: Tree,
): { facts: Facts; isAssumed: (key: string) => boolean; notes: string[] } {
  const { operation, repository, ref, group = [], as, adminRef } = request;
  check(request);
  const notes: string[] = [];
  const hasRef = REF_OPERATIONS.includes(operation);
  if (ref && !hasRef)
    notes.push(`Gitano has no ref when it checks ${operation}, so ${ref} was left out.`);
  const isOnSite = SITE_OPERATIONS.includes(operation);
  if (repository && isOnSite)
    notes.push(
      `Gitano checks ${operation} against ${ADMIN_REPOSITORY}, so ${repository} was left out.`,
    );

  const accounts = new Accounts(site);
  const { users } = accounts;
  const user = request.user === 'anonymous' && !users.has('anonymous') ? ANONYMOUS : request.user;
  const groupsOf = (name: string, further: string[] = []): string[] =>
    accounts.groupsOf(
      name,
      name === ADMIN && !users.has(name) ? [...further, ADMIN_GROUP] : further,
    );
  for (const name of new Set([user, as ?? user])) {
    if (users.has(name) || name.includes('/')) continue;
    if (name === ADMIN) notes.push(`As in a step, ${ADMIN} is a member of ${ADMIN_GROUP}.`);
    else if (users.size > 0)
      notes.push(`The checkout has no user ${name}${didYouMean(name, users.keys()) || '.'}`);
  }

  const exists = operation !== 'createrepo';
  const source =
    { [ANONYMOUS]: operation === 'read' ? 'git' : 'http', [MULTIMAIL]: 'plugin_multimail' }[user] ??
    'ssh';
  const settings = new Map([...projectSettings(own), ...(request.config ?? [])]);
  const given: Facts = {
    ...withoutGaps(settingsFacts(settings)),
    ...(hasRef && request.path && pathFacts(operation, request.path)),
    ...extraFacts(request.fact ?? []),
  };
  const facts = {
    operation,
    user,
    group: groupsOf(user, group),
    source,
    ...repositoryFacts(isOnSite ? ADMIN_REPOSITORY : cleanName(repository ?? '')),
    ...(exists && !adminRef && settingsFacts(NEW_REPOSITORY)),
    ...(hasRef && { ref, ...pushFacts(operation), ...pathFacts(operation, []) }),
    ...(as && { as_user: as, as_group: groupsOf(as), as_source: source }),
    ...(typeof given.targetgroup === 'string' && targetGroupFacts(given.targetgroup)),
    ...given,
  };
  const isAssumed = (key: string): boolean =>
    !Object.hasOwn(given, key) &&
    ((hasRef && key !== 'ref' && isRefKey(key)) ||
      (exists && !adminRef && /^(owner$|config\/)/.test(key)) ||
      (key === 'keytag' && source === 'ssh') ||
      (key === 'as_keytag' && as !== undefined) ||
      (key === 'source' && source === 'git') ||
      (!(key in facts) && isArgumentOf(operation, key) === true));
  return { facts, isAssumed, notes };
}

function check({ operation, repository, ref, creator, role }: Request): void {
  if (creator ?? role)
    throw new Error(
      '--creator and --role are for Gitolite. On Gitano, use --config project.owner=USER.',
    );
  if (!OPERATIONS.includes(operation)) {
    throw new Error(
      `Gitano has no operation ${operation}${didYouMean(operation, OPERATIONS) || '.'} The operations are ${OPERATIONS.join(', ')}.`,
    );
  }
  if (REF_OPERATIONS.includes(operation) && !ref) throw new Error(`${operation} needs a --ref.`);
  if (!repository && !SITE_OPERATIONS.includes(operation))
    throw new Error(`${operation} needs a --repository.`);
}

function extraFacts(pairs: [string, string][]): Facts {
  return Object.fromEntries(
    pairs.map(([key, value]) => {
      const values = pairs.filter(([other]) => other === key).map(([, one]) => one);
      return [key, values.length > 1 || isListKey(key) ? values : value];
    }),
  );
}

const withoutGaps = (facts: Facts): Facts =>
  Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== undefined));
