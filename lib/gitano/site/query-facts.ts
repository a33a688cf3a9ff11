// The keys of one query as formulas see them. ../facts.ts builds the same for Lace itself.

import type { Open, Text } from '../../model/logic/variable';
import { PREFIX, repositoryPart, SUFFIX } from '../../model/name-parts';
import { isRefKey, settingOf } from '../vocabulary';
import { partFact, settingFact, textFact, type OpenFact, type OpenFacts } from './open-fact';
import type { ArgumentKey, Query } from './operations';
import { pushFact, type Held } from './push-facts';
import { settingsIn } from './settings';

export interface OpenCaller {
  user: Text;
  groups: OpenFact;
  source: Text;
  keytag?: Text;
  /** Under `as`, who is really calling. */
  actual?: OpenCaller;
}

const GROUP_PARTS = new Map([PREFIX, SUFFIX].map((part) => [`targetgroup/${part.name}`, part]));

/** `held` gives the files that a pushed ref is known to hold. */
export function queryFacts(caller: OpenCaller, query: Open<Query>, held: Held[] = []): OpenFacts {
  const { operation, repository, given = {}, pushed } = query;
  return (key) => {
    if (key === 'operation') return textFact(operation);
    if (key === 'repository') return textFact(repository.name);
    const [, as, own] = /^(as_)?(user|group|source|keytag)$/.exec(key) ?? [];
    if (own) return callerFact(as ? caller.actual : caller, own);
    if (Object.hasOwn(given, key)) return textFact(given[key as ArgumentKey]);
    if (pushed && isRefKey(key)) return pushFact(pushed, held, key);
    const setting = settingOf(key);
    if (setting) return settingFact(settingsIn(repository)[setting]);
    const part = key.startsWith('repository/') && repositoryPart(key.slice('repository/'.length));
    if (part) return partFact(repository.name, part);
    const groupPart = GROUP_PARTS.get(key);
    return groupPart ? partFact(given.targetgroup ?? '', groupPart) : textFact();
  };
}

function callerFact(caller: OpenCaller | undefined, key: string): OpenFact {
  if (!caller) return textFact();
  return key === 'group' ? caller.groups : textFact(caller[key as 'user' | 'source' | 'keytag']);
}
