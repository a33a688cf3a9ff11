// Makes one set of results from those of a run's shards.

import { unique, uniqueBy } from '../../lib/model/lists';
import { hidePeople } from './real-people';
import type { Feature, Results, Scenario, State } from './results';

/** Where two shards have tried one scenario, the first of these counts. */
const PRECEDENCE: State[] = ['wrong', 'broken', 'proved', 'skipped', 'unselected'];

/** Throws unless both are of one site and the same features. */
export function join(first: Results, second: Results): Results {
  const { site } = first;
  // A checkout may lie in any folder, and on a live server test users move the admin repository on.
  for (const part of ['server', site.isLive ? 'name' : 'rules'] as const) {
    if (site[part] !== second.site[part])
      throw new Error(
        `it tested "${second.site[part]}", and an earlier one "${site[part]}". Join only the shards of one run.`,
      );
  }
  // One shard that keeps real people off its page keeps them off this one.
  if (first.hidesPeople ?? second.hidesPeople) [first, second].forEach(hidePeople);
  const features = new Map(first.features.map((feature) => [feature.uri, feature]));
  for (const feature of second.features) {
    const known = features.get(feature.uri);
    features.set(feature.uri, known ? joinFeature(known, feature) : feature);
  }
  const both = (a: string[] = [], b: string[] = []): string[] => unique([...a, ...b]);
  return {
    ...first,
    site: {
      ...site,
      rules: both(site.rules.split('; '), [second.site.rules]).join('; '),
      unchecked: both(site.unchecked, second.site.unchecked),
      warnings: both(site.warnings, second.site.warnings),
    },
    began: first.began < second.began ? first.began : second.began,
    problems: both(first.problems, second.problems),
    features: [...features.values()],
    leftOut: uniqueBy(
      [first, second].flatMap(({ leftOut = [] }) => leftOut),
      ({ uri }) => uri,
    ).filter(({ uri }) => !features.has(uri)),

    directory: second.directory && first.directory,
  };
}

function joinFeature(first: Feature, second: Feature): Feature {
  if (first.digest !== second.digest || first.policy !== second.policy)
    throw new Error(
      `its ${first.uri} has another text or policy than an earlier one's. Join only the shards of one run.`,
    );
  const sections = first.sections.map((section, index) => {
    const all = [...section.scenarios, ...(second.sections[index]?.scenarios ?? [])];
    const rank = ({ state }: Scenario): number => PRECEDENCE.indexOf(state);
    const sorted = all.sort((a, b) => a.line - b.line || rank(a) - rank(b));
    return {
      ...section,
      scenarios: sorted.filter(({ line }, at) => line !== sorted[at - 1]?.line),
    };
  });
  return { ...first, sections: sections as Feature['sections'] };
}
