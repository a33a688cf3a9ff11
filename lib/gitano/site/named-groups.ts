// The groups that a site's rules look for, whether or not the site has them.

import { accepts } from '../../model/logic/language';
import { exampleOf } from '../../model/logic/names';
import type { Repository } from '../../model/question';
import { configFacts, repositoryFacts, targetGroupFacts } from '../facts';
import { expandedKeys, factOf, fill } from '../lace/match';
import type { Checkout } from './checkout';
import { accepted } from './comparison';
import { asConfig } from './settings';

/** One for each match, with any `${key}` filled from each repository that exists and from an ordinary new one. */
export function namedGroups(checkout: Checkout): string[] {
  const { rules, repositories, names } = checkout;
  // A setting stands for the group of its own name, as `readers` does in `${config/readers}`.
  const ownNames = rules.settings.map((key) => [key, key.split('.').slice(-1)] as const);
  const fresh: Repository = {
    name: names.repository.usual[0],
    settings: Object.fromEntries(ownNames),
  };
  return [fresh, ...repositories.values()].flatMap((repository) => {
    const onGroups = checkout
      .rulesIn(repository)
      .matches.filter(({ key }) => /^(as_)?group$/.test(key));
    const facts = {
      ...repositoryFacts(repository.name),
      ...configFacts(asConfig(repository.settings ?? {})),
      ...targetGroupFacts('project-helpers'),
    };
    return onGroups.flatMap((match) => {
      if (!expandedKeys(match).every((key) => factOf(facts, key))) return [];
      const value = fill(match.value, facts);
      if (match.comparison === 'exact') return accepts(names.group.legal, value) ? value : [];
      const { values } = accepted(match.comparison, [value]);
      return (values.kind !== 'opaque' && exampleOf(names.group, values)) || [];
    });
  });
}
