// A repository with variables for what a checkout leaves open in it.

import { unique } from '../../model/lists';
import type { Chooser, Open } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import type { Opening } from '../../model/site';
import { SETTING_KEY } from '../sandbox/clod';
import type { Checkout } from './checkout';
import { anyOwnRules } from './own-rules';
import { mayBeList, openSettings } from './settings';

export const ALL_OPEN: Opening = { isAll: true, named: [], namesOwnRules: false, hasLists: true };

export function openedRepository(
  checkout: Checkout,
  repository: Open<Repository>,
  { isAll, named, namesOwnRules, hasLists }: Opening,
  choose: Chooser,
): Open<Repository> {
  if (!isAll && !repository.isNew) return repository;
  const rules = checkout.rulesIn(repository);
  const keys = unique([...(isAll ? rules.settings : []), ...named]).filter((key) =>
    SETTING_KEY.test(key),
  );
  const hasOwnRules = namesOwnRules || (isAll && rules.delegates);
  return {
    ...repository,
    settings: openSettings(repository, keys, (key) => hasLists && mayBeList(rules, key), choose),
    ...(hasOwnRules && { supposedRules: anyOwnRules(choose) }),
  };
}
