// The feature about the site as a whole: which repositories it has, who makes more, and its administration.
import { withKeyword, type Feature, type Scenario } from '../gherkin';
import { inWords } from '../lists';
import { NO_ONE } from '../sets';
import { asTable, overlapping } from './claims';
import { isOnSite, SOME_GROUP, SOME_USER } from './phrases';
import { alike, type Study } from './policies';
import { quoted } from './reasons';
import { isInTable } from './repositories';
import { isToCome, nameOf } from './repository-words';
import { adminRefFiles, mail, ownRules } from './staged';

/** A longer one gets a row for each name. */
const LONGEST_LIST = 20;

export async function siteFeature(study: Study): Promise<Feature> {
  return {
    title: 'The site as a whole',
    tags: ['sandbox'],
    scenarios: [
      ...inventory(study),
      creation(study),
      ...administration(study),
      ...(await ownRules(study)),
      ...(await adminRefFiles(study)),
      ...(await mail(study)),
    ],
  };
}

/** Without this, a repository could appear in a group, or move to another, and no table would notice. */
function inventory({ namer, policies, creation }: Study): Scenario[] {
  if (creation.policies.every(({ rights }) => rights[0]?.people !== NO_ONE)) return [];
  const parts = [false, true]
    .map((wanted) => namer.kinds.filter((kind) => isToCome(kind) === wanted))
    .flatMap((kinds) => (kinds.length > 0 ? namer.name(kinds) : []));
  const tables = alike(policies, isInTable).map((same) => namer.name(same.map(({ kind }) => kind)));
  const used = new Set([...parts, ...tables].flatMap(({ families }) => families));
  const table = [...namer.families]
    .filter(([family]) => used.has(family))
    .flatMap(([family, members]) => {
      const names = members.map(nameOf);
      return (names.length > LONGEST_LIST ? names : [inWords(names)]).map((list) => [family, list]);
    });
  const all = parts.map(({ text }) => text).join('; ');
  const steps = [
    ...(table.length > 0 ? [{ line: 'these sets hold exactly these repositories:', table }] : []),
    ...(all.includes('any repository') ? [] : [`there is no repository except ${all}`]),
  ];
  return steps.length > 0
    ? [{ title: 'which repositories there are', steps: withKeyword('Then', steps) }]
    : [];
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
