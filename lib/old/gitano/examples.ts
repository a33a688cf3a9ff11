// Kinds of repository and of person, drawn from what the rules say.
import { ADMIN_REPOSITORY, repositoryFacts } from '../../gitano/vocabulary';
import { expandedKeys, type Facts } from '../../gitano/lace/match';
import type { Match } from '../../gitano/lace/syntax';
import { pairsOf, unique, uniqueBy } from '../../model/lists';
import { fillIn, WHO } from '../model';
import { SOMEBODY } from '../samples';
import { factsOf, type GitanoRepository } from './requests';
import type { SiteRules } from './site-rules';
import { isName, keysOf, merged, valuesOf, type Values } from './values';

type Setting = [key: string, value: string];

export const OWNER = 'project.owner';
export const NEW_SETTINGS = { 'project.head': 'refs/heads/master', [OWNER]: 'gitano/nobody' };
export const PLAIN_NAME = 'project';
const MOST_SETTINGS = 12;

const isSetting = (key: string): boolean => key === 'owner' || key.startsWith('config/');
const settingOf = (key: string): string =>
  key === 'owner' ? OWNER : key.slice('config/'.length).replaceAll('/', '.');
const isRepository = (name: string): boolean =>
  /^(\w[\w.-]*\/)*\w[\w.-]*$/.test(fillIn(name, 'ann')) && !/\.git(\/|$)/.test(name);

/**
 * `named` has each name that the rules speak of, plain and with each setting that they speak of.
 * `odd` has look-alike names and settings, pairs of settings, and settings that are left out.
 */
export function exampleRepositories(
  matches: Match[],
  only?: string,
): Record<keyof Values, GitanoRepository[]> {
  const names = only ? { named: [only], odd: [] } : repositoryNames(matches);
  const usual = usualSettings(matches);
  const { named, odd } = settingsIn(matches);
  const make = (name: string, given: Setting[], base = usual): GitanoRepository => ({
    name,
    example: true,
    settings: { ...NEW_SETTINGS, ...Object.fromEntries([...base, ...given]) },
    given: [...base, ...given].map(([key, value]) => `${key} is ${value}`).join(', ') || undefined,
  });
  const singles = [[], ...named.map((setting) => [setting])];
  const pairs = pairsOf(named.slice(0, MOST_SETTINGS)).filter(
    ([one, other]) => one[0] !== other[0],
  );
  const unusual = [...pairs, ...odd.map((setting) => [setting])];
  return {
    named: names.named.flatMap((name) => singles.map((given) => make(name, given))),
    odd: [
      ...names.named.flatMap((name) => [
        ...unusual.map((given) => make(name, given)),
        ...(usual.length > 0 ? [make(name, [], [])] : []),
      ]),
      ...names.odd.flatMap((name) => singles.map((given) => make(name, given))),
    ],
  };
}

function repositoryNames(matches: Match[]): Values {
  const facts = factsOf({ name: PLAIN_NAME, settings: Object.fromEntries(usualSettings(matches)) });
  const keys = unique(matches.map(({ key }) => key).filter((key) => /^repository\b/.test(key)));
  const all = (which: keyof Values): string[] =>
    keys.flatMap((key) =>
      valuesOf(matches, key, PLAIN_NAME, facts)[which].map((value) => nameWith(key, value)),
    );
  return {
    named: unique([PLAIN_NAME, ...all('named')]).filter(
      (name) => isRepository(name) && name !== ADMIN_REPOSITORY,
    ),
    odd: unique(all('odd')).filter(isRepository),
  };
}

/** A name in which `key`, such as `repository/2`, has this value. */
function nameWith(key: string, value: string): string {
  const part = key.split('/')[1] ?? 'basename';
  const above = 'team/'.repeat(Math.min(Math.max(Number(part) - 1 || 0, 0), 9));
  return part === 'basename' ? value : `${above}${value}/${PLAIN_NAME}`;
}

/** A setting from which the rules build a name, as in `group exact ${config/readers}`, names itself. */
function usualSettings(matches: Match[]): Setting[] {
  const keys = matches.flatMap((match) => (match.key === 'user' ? [] : expandedKeys(match)));
  return unique(keys.filter(isSetting).map(settingOf))
    .filter((key) => !Object.hasOwn(NEW_SETTINGS, key))
    .map((key) => [key, key.split('.').at(-1) as string]);
}

function settingsIn(matches: Match[]): Record<keyof Values, Setting[]> {
  const keys = unique(matches.map(({ key }) => key).filter(isSetting));
  const all = (which: keyof Values): Setting[] =>
    keys.flatMap((key) =>
      valuesOf(matches, key, 'yes')[which].map((value): Setting => [settingOf(key), value]),
    );
  const naming = matches
    .flatMap((match) => (match.key === 'user' ? keysOf(match).filter(isSetting) : []))
    .map((key): Setting => [settingOf(key), WHO]);
  return { named: uniqueBy([...all('named'), ...naming], String), odd: all('odd') };
}

/** The groups that the rules look for by name, and those whose names they build from any of these facts. */
export function groupsIn(rules: SiteRules, circumstances: Facts[]): Values {
  const found = [{}, ...circumstances].flatMap((facts, index) => {
    const name = facts.repository && repositoryFacts(fillIn(String(facts.repository), SOMEBODY));
    const matches = index === 0 ? rules.matches : rules.matchesGiven(name || facts);
    return ['group', 'as_group'].map((key) => valuesOf(matches, key, 'team', facts));
  });
  return merged(found, isName);
}

/** The users whom the rules name. */
export function usersIn(matches: Match[]): Values {
  const found = ['user', 'as_user'].map((key) =>
    valuesOf(
      matches.filter(({ value }) => value.length > 1),
      key,
      'someone',
    ),
  );
  return merged(found, isName);
}
