// The settings that a repository to come could be given: a value of each kind, for each key.
import { split } from '../../model/kinds';
import { unique, uniqueBy } from '../../model/lists';
import { exactly, matches, sourceOf } from '../../model/pattern';
import { WHO, type Repository } from '../../model/question';
import type { ToCome } from '../../model/site';
import { asTemplate, SOMEBODY } from '../../model/survey';
import { expandedKeys, keysOf, type Facts } from '../lace/match';
import { involves, kindsOf, patternsOn, VARIABLES, type Variable } from '../variables';
import { OWNER } from '../vocabulary';
import type { GitanoSite } from './index';
import { examplesOf, factsAbout, ownName, SETTING_KEYS, settingOf } from './people';
import { repositoryFor } from './requests';

type Setting = [key: string, value: string];

export const asCaller = (user: string): Facts => ({ user, as_user: user });

const holding = (key: string) => (one: string) => SETTING_KEYS.test(one) && settingOf(one) === key;

/** The setting's key in the rules, if they build from it any name but a user's. */
const builtOn = (site: GitanoSite, key: string): string | undefined =>
  site.rules.matches
    .filter((match) => !VARIABLES.caller.keys.test(match.key))
    .flatMap(expandedKeys)
    .find(holding(key));

/** One value stands for all those from which the rules build a name. */
export function valuePatterns(site: GitanoSite, repository: Repository, key: string): string[] {
  const facts = {
    ...factsAbout(repositoryFor(repository, SOMEBODY)),
    ...asCaller(SOMEBODY),
    group: [],
    as_group: [],
  };
  const variable = { ...VARIABLES.value, keys: { test: holding(key) } };
  const built = builtOn(site, key);
  const own = built ? [exactly(ownName(built))] : [];
  return [...own, ...patternsOn(variable, site.rules.matches, facts)];
}

/**
 * These repositories, and the first with each setting in turn. For a claim, each also comes as WHO's
 * own, and the claim's own settings are then added to each.
 */
export function withSettings(
  site: GitanoSite,
  plain: Repository[],
  { settings: claimed = [], roles }: ToCome,
): Repository[] {
  const [base] = plain;
  if (!base) return [];
  const own = (key: string): string[] =>
    claimed.flatMap((one) => (one.key === key ? sourceOf(one.pattern, SOMEBODY) : []));
  const known = site.rules.matches
    .flatMap(keysOf)
    .flatMap((key) => (SETTING_KEYS.test(key) ? settingOf(key) : []));
  // A role that is found nowhere is not given, so that it is reported as misspelt.
  const isSet = (key: string): boolean =>
    site.repositories.some(({ settings = {} }) => Object.hasOwn(settings, key));
  const held = (roles ?? []).filter(
    (key) => key === OWNER || (!builtOn(site, key) && (known.includes(key) || isSet(key))),
  );
  const settings = [
    ...unique([...known, ...claimed.map(({ key }) => key)]).flatMap((key) =>
      valuesFor(site, base, key, own(key)).map((value): Setting => [key, value]),
    ),
    ...held.map((key): Setting => [key, SOMEBODY]),
  ];
  const bases = plain.filter((one) => one === base || (roles && one.creator === WHO));
  const owned =
    roles && [...known, ...held].includes(OWNER) ? [given(base, [OWNER, SOMEBODY])] : [];
  const singly = [
    ...plain,
    ...[...bases, ...owned].flatMap((one) =>
      settings.flatMap((setting) =>
        one !== base && setting[0] === OWNER ? [] : given(one, setting),
      ),
    ),
  ];
  const doubly = [
    ...settings.filter(([key, value]) => own(key).some((source) => matches(source, value))),
    ...unique(claimed.map(({ key }) => key)).flatMap((key) =>
      namingValues(site, key, own(key)).map((value): Setting => [key, value]),
    ),
  ].flatMap((setting) => singly.map((one) => given(one, setting)));
  return uniqueBy([...singly, ...doubly], ({ name, creator, settings }) =>
    JSON.stringify([name, creator, settings]),
  );
}

/** One of each kind but that which the repository has. */
function valuesFor(site: GitanoSite, base: Repository, key: string, more: string[]): string[] {
  const sources = [...valuePatterns(site, base, key), ...more];
  const now = String(repositoryFor(base, SOMEBODY).settings?.[key] ?? '');
  return split(VARIABLES.value.names, sources)
    .kinds.flatMap((kind) => (kind.example === SOMEBODY ? examplesOf(kind) : kind.example))
    .filter((value) => sources.some((source) => matches(source, value) !== matches(source, now)));
}

/** The values that name each user or group, where a rule compares the setting with the caller's. */
function namingValues(site: GitanoSite, key: string, more: string[]): string[] {
  const variable = { ...VARIABLES.value, keys: { test: holding(key) } };
  const naming = ({ keys }: Variable, callers: Facts[]): string[] => {
    const related = site.rules.matches.filter(
      (match) => involves(match, variable.keys) && involves(match, keys),
    );
    return (related.length > 0 ? callers : []).flatMap((facts) =>
      kindsOf(variable, related, facts, more).map(({ example }) => example),
    );
  };
  const users = [...site.people, ...site.peopleToCome()].map(({ name }) => asCaller(name));
  const groups = site.groups.map((group) => ({ group, as_group: group }));
  return unique([...naming(VARIABLES.caller, users), ...naming(VARIABLES.membership, groups)]);
}

function given(repository: Repository, [key, example]: Setting): Repository {
  const value = asTemplate(example, SOMEBODY);
  return {
    ...repository,
    given: [repository.given, `${key} is ${value}`].filter(Boolean).join(', '),
    settings: { ...repository.settings, [key]: value },
  };
}
