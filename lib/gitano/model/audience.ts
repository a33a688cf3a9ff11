// The groups, users and roles that the rules look for in one repository.
import { unique } from '../../model/lists';
import { literal, matches as accepts } from '../../model/pattern';
import type { Repository } from '../../model/question';
import type { Audience } from '../../model/site';
import { SOMEBODY } from '../../model/survey';
import { EXPANSION, expandedKeys, fill, tryMatch } from '../lace/match';
import type { Match } from '../lace/syntax';
import type { GitanoSite } from './index';
import { repositoryFor } from './requests';
import { factsAbout, settingOf } from './people';
import { patternOn, VARIABLES } from '../variables';

const isKnown = (key: string): boolean => /^(repository|config\/|owner$)/.test(key);
const ONE_SETTING = /^\$\{(owner|config\/[^}]+)\}$/;

/** In a repository that exists, a role is held by someone in particular, who is given instead. */
export function audienceOf(site: GitanoSite, repository: Repository): Audience {
  const facts = factsAbout(repositoryFor(repository, SOMEBODY));
  const { matches } = site.rulesIn(repository).open(facts, (key) => !isKnown(key));
  const audience: Audience = {
    groups: [],
    users: [],
    userPatterns: [],
    roles: [],
    isAdditive: false,
  };

  function groupsFor(match: Match): string[] {
    const holds = (group: string): boolean =>
      tryMatch(match, { ...facts, [match.key]: group }) === !match.inverted;
    if (expandedKeys(match).every(isKnown)) return site.groups.filter(holds);
    // The rest of the request makes the name.
    const shape = match.value.replace(EXPANSION, '\0').split('\0').map(literal).join('.*');
    return site.groups.filter((group) =>
      accepts(match.comparison === 'exact' ? `^${shape}$` : '', group),
    );
  }

  for (const match of matches) {
    const role = repository.toCome && roleIn(match);
    const isPlain = expandedKeys(match).every(isKnown);
    if (role) audience.roles.push(role);
    else if (VARIABLES.membership.keys.test(match.key)) audience.groups.push(...groupsFor(match));
    else if (isCallersSetting(match)) audience.users.push(...[facts[match.key] ?? []].flat());
    else if (!VARIABLES.caller.keys.test(match.key) || !isPlain) continue;
    else if (match.comparison === 'exact') audience.users.push(fill(match.value, facts));
    else audience.userPatterns.push(patternOn(VARIABLES.caller, match, facts));
  }
  const users = unique(audience.users).filter((name) => accepts(VARIABLES.caller.names.is, name));
  return { ...audience, groups: unique(audience.groups), users };
}

/** As in `config/project/owner exact ${user}`. */
const isCallersSetting = ({ key, value }: Match): boolean =>
  /^(owner$|config\/)/.test(key) && /^\$\{(as_)?user\}$/.test(value);

function roleIn(match: Match): string | undefined {
  const { key, value, comparison } = match;
  const isGroup = VARIABLES.membership.keys.test(key);
  const keys = expandedKeys(match);
  if (comparison !== 'exact') return undefined;
  if (isCallersSetting(match)) return settingOf(key);
  const [, setting] = ONE_SETTING.exec(value) ?? [];
  if (setting && (isGroup || VARIABLES.caller.keys.test(key))) return settingOf(setting);
  if (!isGroup || keys.length === 0 || !keys.every(isKnown)) return undefined;
  const part = (_: string, one: string): string =>
    `<${one.startsWith('repository') ? one : settingOf(one)}>`;
  return `@${value.replace(EXPANSION, part)}`;
}
