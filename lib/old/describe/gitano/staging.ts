// Whether a case can be tried at all, and whether on a live server too.
import type { Facts } from '../../../gitano/lace';
import { ADMIN_REF, ADMIN_REPOSITORY } from '../../../gitano/vocabulary';
import { Names } from '../../../../support/scenario/names';
import { CREATE_REPOSITORY } from '../../gitano/commands';
import { groupFacts } from '../../gitano/site-commands';
import { asking, READ } from '../../gitano/contents';
import { NEW_SETTINGS } from '../../gitano/examples';
import type { Check, GitanoAction, GitanoRepository } from '../../gitano/requests';
import { fillIn, WHO, type Person } from '../../model';
import { MASTER } from '../../refs';
import { IT } from '../claims';
import { asMade, HOME, instanceOf, type Case, type GitanoSite } from './site';

/** What the admin must be allowed, by the words of a case or of what it needs. */
const CHORES: [words: RegExp, operations: string[]][] = [
  [/admin sets |^(configure|set \S+ to|unset) /m, ['config_set', 'config_show']],
  [/graveyard$/m, ['destroyrepo', 'graveyardlist']],
  [/admin adds group /, ['groupaddgroup']],
];

/** Whether the rules let the admin set the scene for it, and read its effect back. */
export function canStage(
  site: GitanoSite,
  { person, repository: template, attempt }: Omit<Case, 'verdict'>,
): boolean {
  const { name, ref, words, needs = [], spends, gates = [], ways } = attempt;
  const repository = instanceOf(template, person.name);
  const isSite = repository.name === ADMIN_REPOSITORY;
  const may = (action: GitanoAction, on = repository): boolean =>
    site.verdict(site.admin, on, action).allowed;
  const mayPlainly = (move: string, on: string, there = repository): boolean => {
    const action = site.move(move, on);
    return may({ ...action, ways: action.ways.slice(0, 1) }, there);
  };

  // The suite never touches its own account.
  if (person === site.admin && words.includes(WHO) && !ref) return false;
  const made = [...gates, ...ways].flatMap(({ unmade }) =>
    unmade ? fillIn(unmade.name ?? repository.name, person.name) : [],
  );
  if (
    !made.every(
      (one) => one !== ADMIN_REPOSITORY && may(READ, asMade({ name: one, settings: NEW_SETTINGS })),
    )
  )
    return false;
  if (attempt === CREATE_REPOSITORY) return true;
  if (ref === ADMIN_REF && name === 'create') return false;
  if (isSite && (spends?.includes(IT) || (ref === MASTER && name !== 'fast-forward'))) return false;

  const hasSettings = Object.keys(repository.settings).length > Object.keys(NEW_SETTINGS).length;
  const text = [words, ...needs, hasSettings ? 'admin sets ' : ''].join('\n');
  const chores = CHORES.flatMap(([pattern, operations]) => (pattern.test(text) ? operations : []));
  const isReady =
    !ref ||
    attempt.makes?.includes(ref) ||
    ref === ADMIN_REF ||
    mayPlainly(name === 'create' ? 'delete' : 'create', ref);
  return (
    (isSite || may(CREATE_REPOSITORY)) &&
    may(READ) &&
    chores.every((operation) => may({ name: operation, ways: [asking(operation)] })) &&
    (!repository.rules ||
      mayPlainly('fast-forward', ADMIN_REF, { ...repository, rules: undefined })) &&
    (isReady || (name === 'create' && !site.verdict(person, template, attempt).allowed))
  );
}

/** A live server gets stand-in names, which change the verdict wherever the rules turn on a name. */
export function holdsLive(
  site: GitanoSite,
  { person, repository: template, attempt, verdict }: Case,
): boolean {
  // For a few seconds, such rules would open a repository on a real server to anyone.
  if (template.rules) return false;
  const names = new Names('xstandin');
  for (const group of site.accounts.groups.keys()) names.keep(group);
  const group = (name: string): string =>
    name === ADMIN_REPOSITORY || site.accounts.groups.has(name) ? name : names.group(name);
  const standIn = (one: Person): Person => {
    if (!one.joined) return one;
    const name = names.user(one.name);
    return { name, groups: site.accounts.groupsOf(name, one.joined.map(group)) };
  };
  const actor = standIn(person);
  const own = (text: string): string => fillIn(text, person.name);
  const { name, settings } = instanceOf(template, person.name);
  const repository: GitanoRepository =
    template === HOME
      ? HOME
      : {
          name: names.repository(name),
          settings: Object.fromEntries(
            Object.entries(settings).map(([key, value]) => [key, names.text(String(value))]),
          ),
        };
  const renamed = ({ facts, unmade, as }: Check): Check => {
    const { ref, targetgroup, targetuser } = facts;
    const changed: Facts = {
      ...(ref && { ref: names.ref(own(String(ref))) }),
      ...(targetgroup && groupFacts(group(own(String(targetgroup))))),
      ...(targetuser && { targetuser: names.user(own(String(targetuser))) }),
    };
    return {
      as,
      facts: { ...facts, ...changed },
      unmade: unmade?.name ? { name: names.repository(own(unmade.name)) } : unmade,
    };
  };
  const action = {
    ...attempt,
    gates: attempt.gates?.map(renamed),
    ways: attempt.ways.map(renamed),
  };
  const live = site.verdict(actor, repository, action);
  return (
    live.allowed === verdict.allowed &&
    (attempt.gates ?? []).every((gate) => {
      const [plain, other] = [
        site.verdict(person, template, { name: '', ways: [gate] }),
        site.verdict(actor, repository, { name: '', ways: [renamed(gate)] }),
      ];
      return plain.allowed === other.allowed;
    })
  );
}
