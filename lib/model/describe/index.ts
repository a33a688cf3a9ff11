// Features that record what a site's rules do.
import type { Finding } from '../finding';
import { numbered, type Feature } from '../gherkin';
import type { Site } from '../site';
import { doorsFeature } from './doors';
import { houseRules } from './house-rules';
import { inventoryFeature } from './inventory';
import { canGiveKeys, NO_KEYS, withoutNewUsers } from './no-keys';
import { study, type Study } from './policies';
import { repositoriesFeature } from './repositories';
import { review } from './review';
import { siteFeature } from './site';
import { withoutAs } from './without-as';

export interface Description {
  /** By file name, with no extension. */
  features: Map<string, Feature>;
  houseRules: Feature;
  /** The doubts that have a scenario tagged @review. */
  shown: Finding[];
  /** What is left out, and why. */
  notes: string[];
}

const featuresOf = async (found: Study): Promise<Map<string, Feature>> =>
  new Map([
    ['repositories', await repositoriesFeature(found)],
    ['who-gets-in', doorsFeature(found)],
    ['inventory', inventoryFeature(found)],
    ['site', await siteFeature(found)],
  ]);

/** `doubts` are lint's findings. Throws CannotBeWorkedOut. */
export async function describe(
  site: Site,
  doubts: Finding[] = [],
  onProgress?: (done: number, all: number) => void,
): Promise<Description> {
  const found = await study(site, onProgress);
  const { feature, shown } = await review(found, doubts);
  const features = await featuresOf(found);
  const shut = site.withAsShut?.();
  if (shut) {
    const others = await featuresOf(await study(shut.site, onProgress));
    features.set('without-as', withoutAs(shut.rules, [...features.values()], [...others.values()]));
  }
  features.set('review', feature);
  const notes = (await canGiveKeys(found)) ? [] : [NO_KEYS];
  if (notes.length > 0)
    for (const [, one] of features) one.scenarios = withoutNewUsers(one.scenarios);
  for (const [, one] of features) one.scenarios = numbered(one.scenarios);
  return {
    notes,
    features: new Map([...features].filter(([, { scenarios }]) => scenarios.length > 0)),
    houseRules: houseRules(found),
    shown,
  };
}
