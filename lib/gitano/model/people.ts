// The users and groups that a site's rules look for, and the people to come who stand for them.
import { freeExample, type Kind } from '../../model/kinds';
import { cached, unique } from '../../model/lists';
import { matches as accepts } from '../../model/pattern';
import { newUserCalled, peopleToCome as newPeople } from '../../model/people-to-come';
import type { Person, Repository } from '../../model/question';
import { SOMEBODY } from '../../model/survey';
import { configFacts, repositoryFacts, targetGroupFacts } from '../facts';
import { expandedKeys, factOf, fill, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { involves, kindsOf, VARIABLES } from '../variables';
import { ADMIN_GROUP, OWNER } from '../vocabulary';
import type { GitanoSite } from './index';
import { repositoryFor } from './requests';

export const SETTING_KEYS = /^(owner$|config\/)/;
export const settingOf = (key: string): string =>
  key === 'owner' ? OWNER : key.slice('config/'.length).replaceAll('/', '.');
/** A setting from which the rules build a name, as in `group exact ${config/readers}`, names itself. */
export const ownName = (key: string): string => key.split('/').at(-1) as string;

/** Legal names for each match on a caller's user or groups, whose `${}` these facts all fill. */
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
        return examplesOf(kinds.find(({ matches }) => matches.at(-1)));
      })
      .filter((name) => accepts(names.is, name)),
  );
}

/** The shortest name that a prefix matches may be one that another rule names, so a longer one comes too. */
export const examplesOf = (kind?: Kind): string[] =>
  kind ? cached(examples, kind, () => [kind.example, ...longer(kind)]) : [];

const examples = new Map<Kind, string[]>();

function longer(kind: Kind): string[] {
  for (const other of kind.others()) if (other.length > kind.example.length) return [other];
  return [];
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
    ...site.repositories.flatMap((one) => groupsIn(site, one)),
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
      const name = freeExample(kind, accounts.users);
      return name ? [newUserCalled(name)] : [];
    });
  const newcomers = [plain as Person, ...members, ...unusual];
  // The users who are named after whoever acts as them, as in `user exact ${as_user}-bot`.
  const built = site.rules.matches.filter((match) => expandedKeys(match).includes('as_user'));
  const callers = new Set([...[...site.people, ...newcomers].map(({ name }) => name), SOMEBODY]);
  const namesakes = [...callers]
    .flatMap((name) => namedBy(built, 'caller', { as_user: name }))
    .filter((name) => !callers.has(name) && !accounts.users.has(name));
  return [...newcomers, ...unique(namesakes).map(newUserCalled)];
}

/** The groups that the rules look for there, whether or not the site has them. */
export function groupsIn(site: GitanoSite, repository: Repository): string[] {
  const facts = factsAbout(repositoryFor(repository, SOMEBODY));
  const { matches } = site
    .rulesIn(repository)
    .open(facts, (key) => !/^(repository|config\/|owner$)/.test(key));
  return namedBy(matches, 'membership', facts);
}
