// Features that record what a site's rules do.
import type { Finding } from '../finding';
import { numbered, type Feature } from '../gherkin';
import type { Site } from '../site';
import { doorsFeature } from './doors';
import { houseRules } from './house-rules';
import { canGiveKeys, NO_KEYS, withoutNewUsers } from './no-keys';
import { study } from './policies';
import { repositoriesFeature } from './repositories';
import { review } from './review';
import { siteFeature } from './site';

export interface Description {
  /** By file name, with no extension. */
  features: Map<string, Feature>;
  houseRules: Feature;
  /** The doubts that have a scenario tagged @review. */
  shown: Finding[];
  /** What is left out, and why. */
  notes: string[];
}

/** `doubts` are lint's findings. Throws CannotBeWorkedOut. */
export async function describe(
  site: Site,
  doubts: Finding[] = [],
  onProgress?: (done: number, all: number) => void,
): Promise<Description> {
  const found = await study(site, onProgress);
  const { feature, shown } = await review(found, doubts);
  const features: [string, Feature][] = [
    ['repositories', await repositoriesFeature(found)],
    ['who-gets-in', doorsFeature(found)],
    ['site', await siteFeature(found)],
    ['review', feature],
  ];
  const notes = (await canGiveKeys(found)) ? [] : [NO_KEYS];
  if (notes.length > 0)
    for (const [, one] of features) one.scenarios = withoutNewUsers(one.scenarios);
  for (const [, one] of features) one.scenarios = numbered(one.scenarios);
  return {
    notes,
    features: new Map(features.filter(([, { scenarios }]) => scenarios.length > 0)),
    houseRules: houseRules(found),
    shown,
  };
}
