// The feature with a table for each kind of repository: who can push what there.

import { isMove, MOVES, type Action, type ActionName } from '../action';
import { commonest } from '../families';
import { RULES_IN_FORCE, wrapped, type Feature, type Scenario } from '../gherkin';
import { MASTER } from '../git-names';
import { groupBy, uniqueBy } from '../lists';
import type { Term } from '../terms';
import { verbOf, verbsIn, type Verb } from '../verbs';
import type { Area } from './areas';
import type { Right } from './kind-rows';
import { withOutlines } from './outlines';
import { peopleText } from './people-sets';
import { quoted, reasonsIn } from './reasons';
import { rightsFor, sectionsOf, type Section } from './sections';
import { scenarioOf, shortened } from './steps';
import type { Study } from './study';

const ABOUT =
  'A row names all who can. To force-push is to rewrite history. "As things stand" means by one plain push.';

const ABOUT_FILES =
  'A rule on a file covers more than that file: "?" is any character in place of its dot, and "*" any ending.';

const PUSHES: ActionName[] = [...MOVES, 'push', 'merge', 'change-file', 'edit-file'];

export const isPush = ({ action }: Verb): boolean => PUSHES.includes(action.name);

export async function repositoriesFeature(study: Study): Promise<Feature> {
  const sections = await sectionsOf(study, study.areas, (area) => pushesIn(study, area));
  const usuals = usualSections(study, sections);
  const ordered = groupBy(sections, (one) => usuals.get(one) ?? one).flatMap((family) =>
    family.sort((a, b) => Number(usuals.has(a)) - Number(usuals.has(b))),
  );
  const reasons = new Map(ordered.map((one) => [one, reasonsIn(study.site, one.areas[0], PUSHES)]));
  const everywhere = groupBy([...reasons.values()].flat(), String)
    .filter(({ length }) => length > Math.max(1, sections.length / 2))
    .map(([reason]) => reason);

  const said = new Set(everywhere);
  const scenarios = ordered.map((section): Scenario => {
    const scenario = scenarioOf(study, section);
    const news = (reasons.get(section) ?? []).filter((one) => !said.has(one) && said.add(one));
    const usual = usuals.get(section);
    const more = usual ? others(study, section, usual) : '';
    const title = `${scenario.title}: also ${more}`;
    return {
      ...scenario,
      about: quoted(news),
      ...(more && shortened(title) === title && { title }),
    };
  });
  const hasLooseFile = sections
    .flatMap(({ tables }) => tables.flatMap(({ rights }) => rights))
    .some(({ verb, objects = '' }) => verb.by?.[1] === 'path' && /\w\?\w+\*/.test(objects));
  return {
    title: 'Who can change each repository',
    tags: [RULES_IN_FORCE],
    about: [...wrapped(ABOUT), ...(hasLooseFile ? [ABOUT_FILES] : []), ...quoted(everywhere)],
    scenarios: withOutlines(scenarios),
  };
}

/**
 * Where it takes a force-push to move a tag, the rows say who can push at all, and who can create a ref
 * only if those are fewer. Where some need a signature or an annotated tag, further rows say who needs neither.
 */
export function pushesIn(study: Study, area: Area): Right[][] {
  // To rename a file away is a way round a guard, which lint reports.
  const listed = verbsIn([study.site], area.repository)
    .filter(isPush)
    .map((verb) => (verb.action.name === 'change-file' ? verbOf('edit-file') : verb));
  const others = listed.filter(({ action }) => action.name !== 'fast-forward');
  const verbs = study.site.movesTagsByForce ? [verbOf('push'), ...others] : listed;
  const plain = verbs
    .filter(({ action }) => isMove(action.name))
    .map((verb): [Verb, Verb] => [
      verb,
      { ...verb, action: { ...verb.action, isPlain: true } as Action },
    ])
    .flatMap(([verb, plainly]) => (study.rights.areSame(area, verb, plainly) ? [] : plainly));
  const rights = rightsFor(study, area, [...verbs, ...plain]);
  const textOf = (rows: Right[]): string =>
    JSON.stringify(
      rows.map(({ verb, objects, people }) => [
        verb.action.name.replace(/^push$/, 'create'),
        objects,
        people,
      ]),
    );
  return [...uniqueBy(rights, textOf), ...filesOnOneRef(study, area, rights)];
}

/** A file may be guarded only on master, or only on the ref that holds a repository's own rules. */
function filesOnOneRef(study: Study, area: Area, known: Right[][]): Right[][] {
  const { ownRulesFile } = study.site;
  if (!ownRulesFile) return [];
  const anywhere = known.find(([first]) => first?.verb.by?.[1] === 'path');
  const refs = [...(anywhere ? [MASTER] : []), ownRulesFile.ref];
  const verbs = refs.map((ref): Verb => ({
    ...verbOf('edit-file'),
    action: { name: 'edit-file', ref },
  }));
  const guarded = new Set(anywhere?.map(({ objects }) => objects));
  const isNews = ({ objects = '' }: Right): boolean =>
    !objects.startsWith('*') && !guarded.has(objects);
  return rightsFor(study, area, verbs).filter((rows) => rows.some(isNews));
}

/** For a section whose repositories are the odd ones of a group or folder, the section that has most of it. */
function usualSections({ namer }: Study, sections: Section[]): Map<Section, Section> {
  const sectionOf = new Map(
    sections.flatMap((one) => one.areas.map((area) => [area, one] as const)),
  );
  const usuals = new Map<Section, Section>();
  for (const members of namer.families.values()) {
    const most = commonest(members, (area) => sectionOf.get(area));
    const usual = most[0] && sectionOf.get(most[0]);
    const inside = new Set(members);
    for (const odd of usual && most.length * 2 > members.length ? members : []) {
      const section = sectionOf.get(odd);
      if (usual && section && section !== usual && section.areas.every((one) => inside.has(one)))
        usuals.set(section, usual);
    }
  }
  return usuals;
}

/** Those whom only the first section names. */
function others({ site }: Study, odd: Section, usual: Section): string {
  const termsIn = ({ tables }: Section): Term[] =>
    tables.flatMap(({ rights }) => rights.flatMap(({ people }) => people));
  const known = new Set(termsIn(usual).map(({ all }) => all.join()));
  const news = uniqueBy(termsIn(odd), ({ all }) => all.join()).filter(
    ({ all }) => !known.delete(all.join()),
  );
  return news.length > 0 && known.size === 0 ? peopleText(site, news) : '';
}
