// The people, groups and repositories that a site does not have yet, and that its rules tell apart.
import { kindWords } from '../../model/kind-words';
import { split, type Kind } from '../../model/kinds';
import { unique, uniqueBy } from '../../model/lists';
import { peopleToCome as newPeople } from '../../model/people-to-come';
import { matches as accepts, sourceOf, type Pattern } from '../../model/pattern';
import { WHO, type Person, type Repository } from '../../model/question';
import { asTemplate, SOMEBODY } from '../../model/survey';
import { configFacts, repositoryFacts, targetGroupFacts } from '../facts';
import { expandedKeys, factOf, fill, keysOf, tryMatch, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { ADMIN_GROUP, newConfig, OWNER } from '../vocabulary';
import type { GitanoSite } from '.';
import { repositoryFor } from './requests';
import { involves, kindsOf, NOTHING, patternOn, patternsOn, VARIABLES } from '../variables';

export const SETTING_KEYS = /^(owner$|config\/)/;
export const settingOf = (key: string): string =>
  key === 'owner' ? OWNER : key.slice('config/'.length).replaceAll('/', '.');
/** A setting from which the rules build a name, as in `group exact ${config/readers}`, names itself. */
const ownName = (key: string): string => key.split('/').at(-1) as string;
const asCaller = (user: string): Facts => ({ user, as_user: user });

/** One legal name for each match on a caller's user or groups, whose `${}` these facts all fill. */
export function namedBy(all: Match[], variable: 'caller' | 'membership', facts: Facts): string[] {
  const { keys, names } = VARIABLES[variable];
  return unique(
    all
      .filter(
        (match) => keys.test(match.key) && expandedKeys(match).every((key) => factOf(facts, key)),
      )
      .flatMap((match) => {
        if (match.comparison === 'exact') return fill(match.value, facts);
        const kinds = kindsOf(VARIABLES[variable], [match], facts);
        return kinds.find(({ matches }) => matches.at(-1))?.example ?? [];
      })
      .filter((name) => accepts(names.is, name)),
  );
}

export const factsAbout = ({ name, settings = {} }: Repository): Facts => ({
  ...repositoryFacts(name),
  ...configFacts(settings),
});

/** The groups that the rules look for: by name, or by what they build from a repository or a command. */
export function namedGroups(site: GitanoSite): string[] {
  const { matches } = site.rules;
  const settings = matches.flatMap(expandedKeys).filter((key) => SETTING_KEYS.test(key));
  const supposed = Object.fromEntries(settings.map((key) => [key, ownName(key)]));
  const built = matches.filter(
    (match) => expandedKeys(match).length > 0 && VARIABLES.membership.keys.test(match.key),
  );
  const uses = (keys: RegExp): boolean => built.some((match) => involves(match, keys));
  const cases = [
    ...(uses(VARIABLES.repository.keys) ? site.namesToCome() : []).map((one) =>
      factsAbout(repositoryFor(one, SOMEBODY)),
    ),
    ...(uses(VARIABLES.group.keys) ? ['helpers', 'project-helpers'] : []).map(targetGroupFacts),
  ];
  return unique([
    ADMIN_GROUP,
    ...namedBy(matches, 'membership', supposed),
    ...site.repositories.flatMap((one) => site.groupsIn(one)),
    ...cases.flatMap((facts) => namedBy(built, 'membership', { ...facts, ...supposed })),
  ]);
}

/** A new user of each kind of name that the rules tell apart, and a new member of each group. */
export function peopleToCome(site: GitanoSite): Person[] {
  const all = site.repositories.flatMap((one) => site.rulesIn(one).matches);
  const named = unique([...site.rules.matches, ...all]).filter(
    (match) => VARIABLES.caller.keys.test(match.key) && expandedKeys(match).length === 0,
  );
  const { accounts, groups, administrator } = site;
  const [plain, ...members] = newPeople(groups, accounts.users.keys()).map((one) =>
    one.toCome === administrator.toCome ? administrator : { ...one, groups: site.groupsOf(one) },
  );
  const unusual = kindsOf(VARIABLES.caller, named, {})
    .slice(1)
    .flatMap((kind): Person[] => {
      const name = [kind.example, ...kind.others()].find((one) => !accounts.users.has(one));
      return name ? [{ name, groups: [], toCome: `a new user called ${name}` }] : [];
    });
  return [plain as Person, ...members, ...unusual];
}

export function namePatterns(site: GitanoSite): Pattern[] {
  const { repository } = VARIABLES;
  const all = site.rules.matches.filter((match) => involves(match, repository.keys));
  const groups = unique([
    ...site.accounts.groups.keys(),
    ...namedBy(site.rules.matches, 'membership', {}),
  ]);
  const taken = new Set(site.repositories.map(({ name }) => `^${name}$`));
  const patterns = all.flatMap((match): Pattern[] => {
    if (VARIABLES.membership.keys.test(match.key))
      return groups.map((group) => patternOn(repository, match, { [match.key]: [group] }));
    const pattern = (who: string): string => patternOn(repository, match, asCaller(who));
    return [involves(match, VARIABLES.caller.keys) ? pattern : pattern(SOMEBODY)];
  });
  return unique(patterns).filter(
    (one) => one !== NOTHING && !taken.has(String(one).replaceAll('\\', '')),
  );
}

const ownedBy = (name: string, creator: string, kind: Kind): Repository => ({
  name,
  toCome: kindWords([kind], SOMEBODY),
  creator,
  settings: newConfig(creator),
});

/** A free name of each kind, whether or not anyone may create it. */
export function namesToCome(site: GitanoSite, within: Pattern[] = []): [Repository, Kind][] {
  const sources = [...site.namePatterns(), ...within].map((pattern) => sourceOf(pattern, SOMEBODY));
  return split(VARIABLES.repository.names, sources).kinds.flatMap((kind): [Repository, Kind][] => {
    const name = site.freeName(kind);
    return name ? [[ownedBy(asTemplate(name, SOMEBODY), site.administrator.name, kind), kind]] : [];
  });
}

/** Each kind as the first who may would make it and, if the rules look at owners, as WHO would. */
export function repositoriesToCome(
  site: GitanoSite,
  within: Pattern[],
  varied: boolean,
): Repository[] {
  let known: Person[] | undefined;
  const makers = (): Person[] => (known ??= [...site.peopleToCome(), ...site.people]);
  const may = (person: Person, name: string): boolean =>
    site.verdictOn({ person, repository: { name }, action: { name: 'create-repository' } }).allowed;
  const personal = site.namePatterns().filter((pattern) => typeof pattern !== 'string');
  const looksAtOwner = site.rules.looksAt(/^(config\/project\/)?owner$/);

  return namesToCome(site, within).flatMap(([plain, kind]) => {
    const { names, patterns } = kind.split;
    const byOther = (): Repository | undefined => {
      if (may(site.administrator, repositoryFor(plain, SOMEBODY).name)) return plain;
      for (const maker of makers()) {
        // The maker's own space may be the one part of this kind that is open to them.
        const parts = split(names, [
          ...patterns,
          ...personal.map((pattern) => pattern(maker.name)),
        ]).kinds;
        const name = parts
          .filter(({ matches }) => kind.matches.every((does, at) => does === matches[at]))
          .flatMap((part) => site.freeName(part) ?? [])
          .find((one) => may(maker, one));
        if (name)
          return {
            ...ownedBy(asTemplate(name, SOMEBODY), maker.name, kind),
            given: `made by ${maker.toCome ?? maker.name}`,
          };
      }
      return undefined;
    };
    const other = byOther();
    const hasOwn =
      (looksAtOwner || !other) &&
      [site.administrator, ...makers()].some((maker) => may(maker, plain.name));
    const own = hasOwn ? { ...ownedBy(plain.name, WHO, kind), given: `made by ${WHO}` } : undefined;
    const base = other ?? own;
    return [other ?? [], own ?? [], varied && base ? variations(site, base) : []].flat();
  });
}

/** The repository with each setting that the rules tell apart, one at a time. */
export function variations(site: GitanoSite, base: Repository): Repository[] {
  const facts: Facts = {
    ...factsAbout(repositoryFor(base, SOMEBODY)),
    ...asCaller(SOMEBODY),
    group: [],
    as_group: [],
  };
  const keys = unique(site.rules.matches.flatMap(keysOf).filter((key) => SETTING_KEYS.test(key)));
  const settings = keys.flatMap((key) => {
    const all = site.rules.matches.filter((match) => keysOf(match).includes(key));
    const variable = { ...VARIABLES.value, keys: { test: (one: string) => one === key } };
    const isBuiltOn = all.some(
      (match) => match.key !== key && !VARIABLES.caller.keys.test(match.key),
    );
    const marks = (value: Facts[string]): string =>
      all.map((match) => tryMatch(match, { ...facts, [key]: value })).join();
    const values = split(variable.names, patternsOn(variable, all, facts))
      .kinds.map(({ example }) => example)
      .filter((value) => marks(value) !== marks(facts[key]));
    return [...(isBuiltOn ? [ownName(key)] : []), ...values].map(
      (value) => [settingOf(key), asTemplate(value, SOMEBODY)] as const,
    );
  });
  return uniqueBy(settings, String).map(([key, value]) => ({
    ...base,
    given: [base.given, `${key} is ${value}`].filter(Boolean).join(', '),
    settings: { ...base.settings, [key]: value },
  }));
}
