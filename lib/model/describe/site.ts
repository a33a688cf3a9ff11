// The feature about the site as a whole: who makes repositories, and its administration.
import { withKeyword, type Feature, type Scenario } from '../gherkin';
import { NO_ONE } from '../sets';
import { asTable, overlapping } from './claims';
import { isOnSite, SOME_GROUP, SOME_USER } from './phrases';
import { alike, type Study } from './policies';
import { quoted } from './reasons';
import type { Right } from './rights';
import { adminSettings, mail, ownRules } from './staged';

export async function siteFeature(study: Study): Promise<Feature> {
  return {
    title: 'The site as a whole',
    tags: ['sandbox'],
    scenarios: [
      creation(study),
      ...administration(study),
      ...(await ownRules(study)),
      ...(await adminSettings(study)),
      ...(await mail(study)),
    ],
  };
}

function creation({ creation: { policies, namer } }: Study): Scenario {
  const table = alike(policies, Boolean).map((same) => [
    `create repository ${namer.shortest(same.map(({ kind }) => kind))}`,
    same[0].rights[0]?.people ?? NO_ONE,
  ]);
  return {
    title: 'who can create a repository',
    about: quoted([...new Set(policies.flatMap(({ reasons }) => reasons))]),
    steps: [
      ...withKeyword('Given', overlapping(policies)),
      ...withKeyword('Then', [{ line: 'exactly these people can:', table }]),
    ],
  };
}

/** A member is made only where a row needs one, as the rules may tell that member from others. */
export const ADMINISTRATION = [
  { member: undefined, given: [], title: 'who can look after accounts, groups and the graveyard' },
  { member: SOME_USER, given: [`a user ${SOME_USER}`], title: 'who can put a user in a group' },
  { member: SOME_GROUP, given: [`a group ${SOME_GROUP}`], title: 'who can put a group in another' },
];

const memberOf = ({ deeds: [deed] }: Right): string | undefined =>
  /-(to|from)-group$/.test(deed?.name ?? '') ? deed?.value : undefined;

const administration = ({ site, policies }: Study): Scenario[] =>
  alike(policies, ({ deeds }) => deeds.some(isOnSite)).flatMap(([policy]) =>
    ADMINISTRATION.map(({ member, given, title }) => {
      const rights = policy.rights.filter((right) => memberOf(right) === member);
      // A group that a row is about may be one that only the rules name.
      const groups = site.groups.filter((group) =>
        rights.some(({ deeds, objects }) => objects === group && deeds[0]?.name !== 'create-group'),
      );
      const scene = [
        ...given,
        ...groups.map((group) => `a group ${group}`),
        ...overlapping([policy]),
      ];
      return {
        title,
        steps: [...withKeyword('Given', scene), ...withKeyword('Then', asTable(rights))],
      };
    }),
  );
