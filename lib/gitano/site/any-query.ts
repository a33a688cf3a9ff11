// Queries in which everything but the operation is open, for questions about the rules themselves.

import { decides } from '../../model/checks';
import { PATHS, REFS } from '../../model/git-names';
import { all, any, atomsOf, equal, not, TRUE, type Formula } from '../../model/logic/formula';
import { CannotBeWorkedOut } from '../../model/logic/language';
import { called, names, type Names } from '../../model/logic/names';
import { canHold } from '../../model/logic/search';
import { open, type Chooser, type List, type Text } from '../../model/logic/variable';
import type { Line } from '../../model/site';
import {
  ADMIN_REF,
  ADMIN_REPOSITORY,
  ANONYMOUS,
  BASIC_OPERATIONS,
  isArgumentOf,
  isTreeKey,
  MULTIMAIL,
  OPERATIONS,
  REF_OPERATIONS,
  SITE_OPERATIONS,
} from '../vocabulary';
import { anyFiles, anyTips } from './contents';
import { KEY_TAGS, REPOSITORIES, SETTINGS_OR_LISTS, VALUES } from './names';
import { isListVariable, listFact, type OpenFacts } from './open-fact';
import { ARGUMENT_KEYS, moveOf, type ArgumentKey } from './operations';
import { queryFacts, type OpenCaller } from './query-facts';
import type { LookedAt, Ruleset } from './ruleset';
import { mayBeList } from './settings';

/** Real Gitano also has a `keyring` command, which no step tries. */
export const EVERY_OPERATION = [...OPERATIONS, 'keyringlist'];

/** The rules alone do not say who has an account, and a commit can add one of any name. */
const ACCOUNTS = names('accounts', ['colleague'], { is: '^[^\\0/]+$' });

const anyCaller = (choose: Chooser): OpenCaller => ({
  user: choose.text('user', ACCOUNTS),
  groups: listFact([choose.list('groups', ACCOUNTS)]),
  source: 'ssh',
});

const keytag = open.text('key tag', KEY_TAGS);

/** Between them, these are all who can ask the rules anything. */
export const CALLERS = {
  user: { ...anyCaller(open), keytag },
  underAs: { ...anyCaller(open), actual: { ...anyCaller(open.within('actual')), keytag } },
  public: {
    user: ANONYMOUS,
    groups: listFact([]),
    source: open.text('source', names('sources', ['http'], { is: '^(http|git)$' })),
  },
  mail: { user: MULTIMAIL, groups: listFact([]), source: 'plugin_multimail' },
} satisfies Record<string, OpenCaller>;

/** Gitano also takes commands from a user who has logged in over HTTP. */
const anySource = (caller: OpenCaller): OpenCaller => ({
  ...caller,
  source: open.text('source of a user', names('sources', ['ssh'], { is: '^(ssh|http)$' })),
  actual: caller.actual && anySource(caller.actual),
});

export function callersFor(operation: string): OpenCaller[] {
  if (operation === 'multimail') return [CALLERS.mail];
  const isPublic = BASIC_OPERATIONS.includes(operation) || REF_OPERATIONS.includes(operation);
  return [
    anySource(CALLERS.user),
    anySource(CALLERS.underAs),
    ...(isPublic ? [CALLERS.public] : []),
  ];
}

const ARGUMENT_NAMES: Record<ArgumentKey, Names> = {
  targetuser: ACCOUNTS,
  targetgroup: ACCOUNTS,
  member: ACCOUNTS,
  key: SETTINGS_OR_LISTS,
  value: VALUES,
};

const ANY_REF = open.text('ref', REFS);

/** The facts of any such query, in a repository with any of the settings that these rules look at. */
export function anyFacts(
  rules: LookedAt,
  operation: string,
  caller: OpenCaller,
  ref: Text = ANY_REF,
): OpenFacts {
  const isOnSite = SITE_OPERATIONS.includes(operation) || operation.startsWith('keyring');
  const name = isOnSite ? ADMIN_REPOSITORY : open.text('repository', REPOSITORIES);
  const valuesOf = (key: string): List => [
    mayBeList(rules, key)
      ? open.list(`setting ${key}`, VALUES)
      : open.text(`setting ${key}`, called(VALUES, '')),
  ];
  const settings =
    operation === 'createrepo' ? [] : rules.settings.map((key) => [key, valuesOf(key)] as const);
  const given = ARGUMENT_KEYS.filter(
    (key) => isArgumentOf(operation, key) && `${operation} ${key}` !== 'config_del value',
  );
  const move = moveOf(operation);
  const query = {
    operation,
    repository: { name, settings: Object.fromEntries(settings) },
    given: Object.fromEntries(given.map((key) => [key, open.text(key, ARGUMENT_NAMES[key])])),
    pushed: move && { move, ref, contents: { ...anyFiles(move, open), ...anyTips(move, open) } },
  };
  return queryFacts(caller, query, [[TRUE, []]]);
}

/** Whether the rules look at the files of any ref but Gitano's own. */
export function looksAtFiles(rules: Ruleset): boolean {
  if (!rules.looksAt(isTreeKey)) return false;
  const isAboutFiles = ({ when }: Line): boolean =>
    atomsOf(when).some(
      ({ subject }) => isListVariable(subject) && subject.names.noun === PATHS.noun,
    );
  return REF_OPERATIONS.some((operation) => {
    const check = rules.check(anyFacts(rules, operation, CALLERS.user));
    const lines = check.filter(isAboutFiles).map((line) => decides(check, line));
    return mayHold(all(not(equal(ANY_REF, ADMIN_REF)), any(...lines)));
  });
}

/** False only with a proof. */
export const mayHold = (goal: Formula): boolean => tryToHold(goal) !== false;

/** Undefined where it cannot be worked out. */
export function tryToHold(goal: Formula): boolean | undefined {
  try {
    return canHold(goal);
  } catch (error) {
    if (error instanceof CannotBeWorkedOut) return undefined;
    throw error;
  }
}
