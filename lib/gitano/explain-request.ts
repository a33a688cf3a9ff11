// The request that the options of `explain` describe. What they leave out is as in a step.

import { PLAIN_FILE, type Contents, type Move } from '../model/action';
import type { Request } from '../model/explanation';
import { unique } from '../model/lists';
import { PUBLIC } from '../model/question';
import { didYouMean } from '../model/suggest';
import { configFacts, targetGroupFacts, type Caller } from './facts';
import type { Facts } from './lace';
import { cleanName, configOf, projectSettings } from './sandbox/repository';
import { Checkout } from './site/checkout';
import { laceFacts } from './site/confirm';
import { moveOf } from './site/operations';
import { asLists } from './site/settings';
import {
  ADMIN_GROUP,
  ADMIN_REPOSITORY,
  ANONYMOUS,
  isArgumentOf,
  isListKey,
  isRefKey,
  MULTIMAIL,
  newConfig,
  OPERATIONS,
  REF_OPERATIONS,
  SITE_OPERATIONS,
  type Tree,
} from './vocabulary';

const ADMIN = 'admin';

export function describedRequest(
  request: Request,
  files: Tree,
  own?: Tree,
): { facts: Facts; isAssumed: (key: string) => boolean; notes: string[] } {
  check(request);
  const { operation, repository = '', ref = '', as } = request;
  const checkout = new Checkout(files);
  const { people } = checkout;
  const { users } = people.accounts;
  const move = moveOf(operation);
  const isOnSite = SITE_OPERATIONS.includes(operation);
  const name = isOnSite ? ADMIN_REPOSITORY : cleanName(repository);
  const user = request.user === PUBLIC && !users.has(PUBLIC) ? ANONYMOUS : request.user;
  const source =
    { [ANONYMOUS]: operation === 'read' ? 'git' : 'http', [MULTIMAIL]: 'plugin_multimail' }[user] ??
    'ssh';
  const callerOf = (who: string, more: string[] = [], hasKey = source === 'ssh'): Caller => ({
    user: who,
    groups: people.groupsOf({
      name: who,
      groups: [],
      joined: who === ADMIN && !users.has(who) ? [...more, ADMIN_GROUP] : more,
    }),
    source,
    keytag: hasKey ? people.usualTagOf({ name: who }) : undefined,
  });

  const pairs = request.fact ?? [];
  const valuesOf = (key: string): string[] =>
    pairs.flatMap(([one, value]) => (one === key ? value : []));
  const settings = configOf(
    new Map([...projectSettings(own ?? new Map()), ...(request.config ?? [])]),
  );
  const extra: Facts = Object.fromEntries(
    pairs.map(([key, value]) => [
      key,
      valuesOf(key).length > 1 || isListKey(key) ? valuesOf(key) : value,
    ]),
  );
  const exists = operation !== 'createrepo';
  const caller = as
    ? { ...callerOf(user, request.group, false), actual: callerOf(as) }
    : callerOf(user, request.group);
  const facts = {
    ...laceFacts(checkout, caller, {
      operation,
      repository: {
        name,
        rules: own,
        settings: asLists({ ...(exists && !own && newConfig(ADMIN)), ...settings }),
      },
      pushed: move && { move, ref, contents: contentsOf(move, request.path ?? [], valuesOf) },
    }),
    ...(typeof extra.targetgroup === 'string' && targetGroupFacts(extra.targetgroup)),
    ...extra,
  };

  const given = { ...configFacts(settings), ...extra };
  const hasFiles = request.path !== undefined || pairs.some(([key]) => key.startsWith('treediff/'));
  const isAssumed = (key: string): boolean =>
    !Object.hasOwn(given, key) &&
    ((move && key !== 'ref' && isRefKey(key) && !(hasFiles && /^t(reediff|arget_)/.test(key))) ||
      (exists && !own && /^(owner$|config\/)/.test(key)) ||
      (key === (as ? 'as_keytag' : 'keytag') && source === 'ssh') ||
      (key === 'source' && source === 'git') ||
      (!(key in facts) && isArgumentOf(operation, key) === true));

  const strangers = unique([user, as ?? user]).filter(
    (one) => !users.has(one) && !one.includes('/'),
  );
  const notes = [
    ref && !move && `Gitano has no ref when it checks ${operation}, so ${ref} was left out.`,
    repository &&
      isOnSite &&
      `Gitano checks ${operation} against ${ADMIN_REPOSITORY}, so ${repository} was left out.`,
    operation === 'renamerepo' && 'A rename also needs createrepo under the new name.',
    ...strangers.map((one) =>
      one === ADMIN
        ? `As in a step, ${ADMIN} is a member of ${ADMIN_GROUP}.`
        : users.size > 0 &&
          `The checkout has no user ${one}${didYouMean(one, users.keys()) || '.'}`,
    ),
  ].flatMap((note) => note || []);
  return { facts, isAssumed, notes };
}

/** A fact about the files describes the commit, so that the other facts follow from it. */
function contentsOf(move: Move, paths: string[], valuesOf: (key: string) => string[]): Contents {
  const [added = [], edited = [], removed = [], [from] = [], [to] = []] = [
    'added',
    'modified',
    'deleted',
    'renamed',
    'renamedto',
  ].map((key) => valuesOf(`treediff/${key}`));
  const [kept, fresh] = [valuesOf('start_tree'), [...paths, ...added]];
  const isRenamed = (from ?? to) !== undefined;
  const isPlain = !isRenamed && fresh.length + edited.length + removed.length === 0;
  if (move === 'delete')
    return { kept: [...kept, ...edited, ...removed, ...(isPlain ? [PLAIN_FILE] : paths)] };
  return {
    added: isPlain ? [PLAIN_FILE] : fresh,
    edited,
    removed,
    kept,
    ...(isRenamed && { renamedFrom: [from ?? PLAIN_FILE], renamedTo: [to ?? 'moved.txt'] }),
  };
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
