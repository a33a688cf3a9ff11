// The patterns that can tell one ref, file, setting, user or group from another, for one person.
import { groupBy, unique } from '../../model/lists';
import type { Pattern } from '../../model/pattern';
import type { Person, Repository, Way } from '../../model/question';
import type { Subject } from '../../model/site';
import { factsOf } from '../facts';
import { keysOf } from '../lace/match';
import { ADMIN_FILES, ADMIN_REPOSITORY, isActionKey, isSiteKey, LIST_ENDINGS } from '../vocabulary';
import type { GitanoSite } from './index';
import { callerWays } from './caller-ways';
import { Inquiry } from './inquiry';
import { callerOf, isPersonal, repositoryFor, type Check } from './requests';
import { anyOf, bodyOf, involves, NOTHING, patternOn, VARIABLES } from '../variables';

const PUSH = { name: 'start-push' };
/** Where a user's or a group's name stands in the paths of gitano-admin. */
const HOMES: Partial<Record<Subject, [before: string, after: string][]>> = {
  user: [
    ['users/', '/user.conf'],
    ['users/', '/extra.key'],
  ],
  group: [['groups/', '.conf']],
};

export function subjectPatterns(
  site: GitanoSite,
  person: Person,
  repository: Repository,
  subject: Subject,
): Pattern[] {
  const rules = site.rulesIn(repository);
  const isSite = repository.name === ADMIN_REPOSITORY;
  const unknown = [
    {
      test: (key: string) => isActionKey(key) || (isSite && isSiteKey(key)),
    },
  ];
  const checkOf = (who: string, way: Way): Check => {
    const { name, settings } = repositoryFor(repository, who);
    const caller = callerOf(site, { person, action: PUSH }, way);
    const named = caller.actual
      ? { ...caller, actual: { ...caller.actual, user: who } }
      : { ...caller, user: person.isPublic ? caller.user : who };
    return { operation: '', caller: named, repository: name, config: settings, rules, unknown };
  };
  const inquiry = new Inquiry(site, { person, repository, action: PUSH }, (way) => [
    checkOf(person.name, way),
  ]);
  const variable = VARIABLES[subject];
  const homes = HOMES[subject] ?? [];
  const patterns: Pattern[] = subject === 'path' ? [ADMIN_FILES.source] : [];
  const isSeen =
    rules.looksAt(variable.keys) || (homes.length > 0 && rules.looksAt(VARIABLES.path.keys));
  for (const way of isSeen ? callerWays(inquiry, { words: '' }) : []) {
    const open = rules.open(inquiry.facts(way), (key) => unknown.some((keys) => keys.test(key)));
    for (const match of open.matches) {
      const isOwn = isPersonal(repository) || keysOf(match).includes(way.as ? 'as_user' : 'user');
      const add = (make: (source: string) => string, on = variable): void => {
        const pattern = (who: string): string =>
          make(patternOn(on, match, factsOf(checkOf(who, way))));
        const source = pattern(person.name);
        if (!source.includes(NOTHING))
          patterns.push(isOwn && pattern('\x01') !== source ? pattern : source);
      };
      if (involves(match, variable.keys)) {
        add(String);
        for (const after of subject === 'setting' ? LIST_ENDINGS : [])
          add((source) => `^${bodyOf(source, { after })}$`);
      } else if (involves(match, VARIABLES.path.keys))
        for (const [before, after] of homes)
          add((source) => `^${bodyOf(source, { before, after, without: '/' })}$`, VARIABLES.path);
    }
    // One who may do everything gains nothing by another key or another name.
    if (!open.mayDeny) break;
  }
  return unique(patterns);
}

/** The users whom the rules name after whoever acts as them, as in `user exact ${as_user}-bot`. */
export function namesAfterCaller(site: GitanoSite): Pattern[] {
  const actedFor = { ...VARIABLES.user, keys: /^user$/ };
  return site.rules.matches
    .filter((match) => unique(keysOf(match)).sort().join() === 'as_user,user')
    .map((match) => (who) => patternOn(actedFor, match, { as_user: who }));
}

/** What may be done to an account under `as` depends on its groups. These list the accounts that are alike in that. */
export function accountLists(site: GitanoSite, person: Person): Pattern[] {
  const repository = site.adminRepository;
  const { name: as } = site.administrator;
  const inquiry = new Inquiry(site, { person, repository, action: { name: 'log-in' } });
  const { mayAllow, mayDeny } = inquiry.open({ words: '', as }, /^(?!as_(user|group)$)/);
  if (person.isPublic || !mayAllow || !mayDeny) return [];
  const verdictsOn = (target: string): string =>
    ['act-as', 'add-key', 'set-password']
      .map((name) => site.verdictOn({ person, repository, action: { name, target } }).allowed)
      .join();
  const others = [...site.people, ...site.peopleToCome()].map(({ name }) => name);
  const names = [VARIABLES.user.names.usual[0] ?? '', ...others];
  // The first set is like any new user. Short lists keep each automaton small.
  return groupBy(names, verdictsOn)
    .slice(1)
    .flatMap((alike) => groupBy(alike.entries(), ([at]) => Math.floor(at / 100)))
    .map((some) => anyOf(some.map(([, name]) => name)));
}
