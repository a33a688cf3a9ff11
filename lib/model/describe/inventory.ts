// The feature about what the site has, on which the tables rest.
import { scenarioFor, wrapped, type Feature, type WrittenStep } from '../gherkin';
import { groupBy, inWords } from '../lists';
import { nestedGroups } from '../people-to-come';
import { NO_ONE } from '../sets';
import { RULED } from '../site';
import { alike, type Study } from './policies';
import { isInTable } from './repositories';
import { isToCome, nameOf } from './repository-words';

const ABOUT =
  'The other features take these things for granted. A live server can be asked them too.';
const NO_MEMBER_RULES = 'there are no rules about who is put in a group or taken out';
/** A longer one gets a row for each name. */
const LONGEST_LIST = 20;

export function inventoryFeature(study: Study): Feature {
  return {
    title: 'What the site has',
    about: wrapped(ABOUT),
    scenarios: [
      ...scenarioFor('which groups are part of others', [nesting(study)]),
      ...scenarioFor('what the rules do not look at', [
        ...unruled(study),
        ...(study.site.heeds?.members === false ? [NO_MEMBER_RULES] : []),
      ]),
      ...scenarioFor('which repositories there are', repositories(study)),
    ],
  };
}

/** A table names a group, and so says nothing of a whole group that is put in it. */
function nesting({ site }: Study): WrittenStep | string {
  const pairs = nestedGroups(site).map((pair) => pair.map((group) => `@${group}`));
  const table = groupBy(pairs.sort(), ([outer]) => outer).map((same) => [
    same[0][0] ?? '',
    inWords(same.map(([, inner = '']) => inner)),
  ]);
  return table.length > 0
    ? { line: 'exactly these groups hold other groups:', table }
    : 'no group holds another group';
}

/** A table has rows about files or merges only once a rule does, so the first such rule would go unseen. */
const unruled = ({ site, namer }: Study): string[] =>
  Object.entries(RULED).flatMap(([things, verb]) => {
    const kinds = namer.kinds.filter(({ variants }) =>
      variants.every((one) => site.verbs(one).every(({ name }) => name !== verb)),
    );
    return kinds.length > 0 ? `there are no rules about ${things} in ${namer.shortest(kinds)}` : [];
  });

/** Without this, a repository could appear in a group, or move to another, and no table would notice. */
function repositories({ namer, policies, creation }: Study): (WrittenStep | string)[] {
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
  return [
    ...(table.length > 0 ? [{ line: 'these sets hold exactly these repositories:', table }] : []),
    ...(all.includes('any repository') ? [] : [`there is no repository except ${all}`]),
  ];
}
