// The repositories that could be made with no edit to the rules.
import { kindWords } from '../../model/kind-words';
import { split, type Kind } from '../../model/kinds';
import { unique, uniqueBy } from '../../model/lists';
import { sourceOf, type Pattern } from '../../model/pattern';
import { WHO, type Person, type Repository } from '../../model/question';
import type { ToCome } from '../../model/site';
import { asTemplate, SOMEBODY } from '../../model/survey';
import { configFacts } from '../facts';
import { keysOf, tryMatch, type Facts } from '../lace/match';
import { involves, NOTHING, patternOn, VARIABLES } from '../variables';
import { newConfig } from '../vocabulary';
import type { GitanoSite } from './index';
import { namedBy } from './people';
import { repositoryFor } from './requests';
import { asCaller, withSettings } from './settings';

const OWNER_KEYS = /^(config\/project\/)?owner$/;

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

/** Each kind of name, as it would be if made by each kind of owner, and by WHO if owners matter. */
export function repositoriesToCome(site: GitanoSite, options: ToCome): Repository[] {
  const { within, varied, roles } = options;
  const constant = site.rules.matches.filter((match) => keysOf(match).length === 1);
  const truths = (keys: RegExp, facts: Facts): string =>
    constant.flatMap((match) => (keys.test(match.key) ? tryMatch(match, facts) : [])).join();
  const asOwner = (name = ''): string => truths(OWNER_KEYS, configFacts(newConfig(name)));
  const makers = uniqueBy([site.administrator, ...site.peopleToCome(), ...site.people], (one) =>
    [
      one.groups,
      site.tagsOf(one),
      asOwner(one.name),
      truths(VARIABLES.caller.keys, asCaller(one.name)),
      site.shutOut(one)?.decidedBy,
    ].join(' '),
  );
  const may = (person: Person, name: string): boolean =>
    site.verdictOn({ person, repository: { name }, action: { name: 'create-repository' } }).allowed;
  const personal = site.namePatterns().filter((pattern) => typeof pattern !== 'string');

  /** The maker's own space may be the one part of a kind that is open to them. */
  function nameBy(
    maker: Person,
    plain: string,
    { split: { names, patterns }, matches }: Kind,
  ): string | undefined {
    if (may(maker, plain)) return plain;
    return split(names, [...patterns, ...personal.map((pattern) => pattern(maker.name))])
      .kinds.filter((part) => matches.every((does, at) => does === part.matches[at]))
      .flatMap((part) => site.freeName(part) ?? [])
      .find((name) => may(maker, name));
  }

  return namesToCome(site, within).flatMap(([plain, kind]) => {
    const made = new Map<string, Repository>();
    for (const maker of makers) {
      const owner = asOwner(maker.name);
      const name = made.has(owner)
        ? undefined
        : nameBy(maker, repositoryFor(plain, SOMEBODY).name, kind);
      const given =
        maker === site.administrator ? undefined : `made by ${maker.toCome ?? maker.name}`;
      if (name)
        made.set(owner, { ...ownedBy(asTemplate(name, SOMEBODY), maker.name, kind), given });
    }
    const all = [...made.values()];
    const isOwnApart =
      all.length === 0 || site.rules.looksAt(OWNER_KEYS) || roles?.includes('creator');
    if (isOwnApart && makers.some((maker) => may(maker, plain.name)))
      all.push({ ...ownedBy(plain.name, WHO, kind), given: `made by ${WHO}` });
    return varied ? withSettings(site, all, options) : all;
  });
}
