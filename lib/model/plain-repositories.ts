// One open repository that stands for many that exist, so that their formulas are built only once.

import { isVariable, open, type Open, type Values, type Variable } from './logic/variable';
import { ALL_OPEN } from './places';
import type { Repository } from './question';
import type { Site } from './site';

/** Below so many repositories, it is quicker to take each alone. */
const FEWEST = 4;

export interface PlainRepositories {
  /** Its name and settings are variables. */
  general: Open<Repository>;
  /** For each repository that it stands for, by name: the values that make it that one. */
  values: Map<string, Values>;
}

/** Undefined unless the site's rules know a repository only by its name and settings, and there are enough such. */
export function plainAmong(site: Site, repositories: Repository[]): PlainRepositories | undefined {
  if (!site.hasPlainRepositories || repositories.length < FEWEST) return undefined;
  const name = open.text('repository', site.names.repository);
  const { settings: variables = {} } = site.opened({ name }, ALL_OPEN);
  const values = new Map<string, Values>();
  for (const { settings = {}, ...repository } of repositories) {
    const own = new Map<Variable, string | string[]>([[name, repository.name]]);
    const fits = Object.entries(variables).every(([key, [variable]]) => {
      const [first = '', ...more] = settings[key] ?? [];
      if (!isVariable(variable)) return false;
      own.set(variable, variable.is === 'list' ? (settings[key] ?? []) : first);
      return variable.is === 'list' || more.length === 0;
    });
    const { isNew, creator, rules, supposedRules } = repository;
    if (
      fits &&
      !(isNew ?? creator ?? rules ?? supposedRules) &&
      repository.name !== site.adminRepository.name
    )
      values.set(repository.name, own);
  }
  return values.size < FEWEST ? undefined : { general: { name, settings: variables }, values };
}
