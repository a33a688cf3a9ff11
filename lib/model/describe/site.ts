// The feature about the site as a whole: who makes repositories, and its administration.
import { withKeyword, type Feature, type Scenario } from '../gherkin';
import { NO_ONE } from '../sets';
import { asTable, overlapping } from './claims';
import { isOnSite, SOME_GROUP, SOME_USER } from './phrases';
import { alike, type Study } from './policies';
import { quoted } from './reasons';
import { adminRefFiles, adminSettings, mail, ownRules } from './staged';

export async function siteFeature(study: Study): Promise<Feature> {
  return {
    title: 'The site as a whole',
    tags: ['sandbox'],
    scenarios: [
      creation(study),
      ...administration(study),
      ...(await ownRules(study)),
      ...(await adminSettings(study)),
      ...(await adminRefFiles(study)),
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

const administration = ({ policies }: Study): Scenario[] =>
  alike(policies, ({ deeds }) => deeds.some(isOnSite)).map(([policy]) => ({
    title: 'who can look after accounts, groups and the graveyard',
    steps: [
      ...withKeyword('Given', [
        `a user ${SOME_USER}`,
        `a group ${SOME_GROUP}`,
        ...overlapping([policy]),
      ]),
      ...withKeyword('Then', asTable(policy.rights)),
    ],
  }));
