// The settings that a repository to come could be given: a value of each kind, for each key.
import { split } from '../../model/kinds';
import { unique, uniqueBy } from '../../model/lists';
import { exactly, matches, sourceOf } from '../../model/pattern';
import type { Repository } from '../../model/question';
import type { ToCome } from '../../model/site';
import { asTemplate, SOMEBODY } from '../../model/survey';
import { expandedKeys, keysOf, type Facts } from '../lace/match';
import { patternsOn, VARIABLES } from '../variables';
import type { GitanoSite } from './index';
import { examplesOf, factsAbout, ownName, SETTING_KEYS, settingOf } from './people';
import { repositoryFor } from './requests';

type Setting = [key: string, value: string];

export const asCaller = (user: string): Facts => ({ user, as_user: user });

const holding = (key: string) => (one: string) => SETTING_KEYS.test(one) && settingOf(one) === key;

/** One value stands for all those from which the rules build a name. */
export function valuePatterns(site: GitanoSite, repository: Repository, key: string): string[] {
  const facts = {
    ...factsAbout(repositoryFor(repository, SOMEBODY)),
    ...asCaller(SOMEBODY),
    group: [],
    as_group: [],
  };
  const variable = { ...VARIABLES.value, keys: { test: holding(key) } };
  const builtOn = site.rules.matches
    .filter((match) => !VARIABLES.caller.keys.test(match.key))
    .flatMap(expandedKeys)
    .find(holding(key));
  const own = builtOn ? [exactly(ownName(builtOn))] : [];
  return [...own, ...patternsOn(variable, site.rules.matches, facts)];
}

/** These repositories, and the first with each setting in turn. A claim's own settings are then added to each. */
export function withSettings(
  site: GitanoSite,
  plain: Repository[],
  claimed: Required<ToCome>['settings'],
): Repository[] {
  const [base] = plain;
  if (!base) return [];
  const own = (key: string): string[] =>
    claimed.flatMap((one) => (one.key === key ? sourceOf(one.pattern, SOMEBODY) : []));
  const known = site.rules.matches.flatMap(keysOf).filter((key) => SETTING_KEYS.test(key));
  const settings = unique([...known.map(settingOf), ...claimed.map(({ key }) => key)]).flatMap(
    (key) => valuesFor(site, base, key, own(key)).map((value): Setting => [key, value]),
  );
  const singly = [...plain, ...settings.map((setting) => given(base, setting))];
  const doubly = settings
    .filter(([key, value]) => own(key).some((source) => matches(source, value)))
    .flatMap((setting) => singly.map((one) => given(one, setting)));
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

function given(repository: Repository, [key, example]: Setting): Repository {
  const value = asTemplate(example, SOMEBODY);
  return {
    ...repository,
    given: [repository.given, `${key} is ${value}`].filter(Boolean).join(', '),
    settings: { ...repository.settings, [key]: value },
  };
}
