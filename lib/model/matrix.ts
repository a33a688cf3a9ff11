// The one matrix of rights: who may do what in which repository, as things stand. People whom the
// rules cannot tell apart share a row, and names that they cannot tell apart share a column.

import type { Sort } from './action';
import { placeWords } from './action-words';
import { Cells, waysIn, type Right } from './cells';
import { formulasOfChains } from './chains';
import { columnsOf, plainRefs, withGapsFor, type Column } from './columns';
import { unique, uniqueBy } from './lists';
import { atomsOf, TRUE, type Formula } from './logic/formula';
import type { Language } from './logic/language';
import type { Open } from './logic/variable';
import { mayChangeIn } from './own-steps';
import { patternOn, unless, workable, type Beyond } from './patterns';
import { nameVariable } from './people';
import { existing, sceneIn, type Place } from './places';
import type { Person, Repository, Scene } from './question';
import type { Way } from './routes';
import { Sorter } from './rows';
import { argumentVariable } from './scenes';
import type { Site } from './site';
import { formulasOf, verbOf, verbsIn, type Verb } from './verbs';

export interface Scope {
  people: Person[];
  places: Place[];
  /** By default, all that the sites have for each place. */
  verbs?: Verb[];
  /** No kind of name lies partly in one of these. A gap in them is WHO. */
  within?: Partial<Record<Sort, Language[]>>;
  /** Where no one request is allowed, look for a chain of them. */
  withChains?: boolean;
  /**
   * With this, the matrix is for a reader. What cannot be worked out is left out and named in it, where
   * otherwise it is thrown. Refs such as `refs/heads/refs/tags/x` get no column.
   */
  beyond?: Beyond;
}

/** What some people may do in one place. */
export interface Row {
  /** The one of them who was asked about. */
  person: Person;
  /** Rows that have the same patterns share this list. */
  columns: Column[];
  /** For each site, one for each column. */
  rights: Right[][];
}

export interface PlaceRights {
  place: Place;
  rows: Row[];
  /** For each of the people, an index of `rows`. */
  rowOf: ArrayLike<number>;
}

export interface Matrix {
  people: Person[];
  places: PlaceRights[];
}

/** So many cases go to a site's engine at a time. */
const BATCH = 5000;
/** For a reader, people's own steps are followed in so many places. */
const MOST_FOLLOWED = 12;
const TOO_MANY = `What people could give themselves, as by changing a setting, is shown in only ${MOST_FOLLOWED} repositories. For another, use access --repository.`;

/** Several sites, such as two versions of one, get the same rows and columns. Throws CannotBeWorkedOut or Disagreement. */
export async function matrixOf(sites: Site[], scope: Scope): Promise<Matrix> {
  const { people, beyond, withChains = false } = scope;
  const [{ names: legal }] = sites as [Site];
  const names = beyond ? { ...legal, ref: plainRefs(legal.ref) } : legal;
  const sorter = new Sorter(sites, people);
  const cells = sites.map((site) => new Cells(site, withChains));

  let followed = 0;

  function rightsIn(place: Place, verbs: Verb[], withOwnSteps = false): PlaceRights {
    const own = sites.map((site) => (sites.length > 1 ? placeIn(site, place) : place));
    const general = sites.map((site, at) =>
      forAnyone(site, own[at], verbs, withChains, withOwnSteps),
    );
    const patterns = sites.flatMap((site, at) =>
      patternsIn(site, verbs, general[at], withOwnSteps),
    );
    const personal = unique(patterns.flatMap(({ pattern }) => (pattern.gaps[0] ? pattern : [])));
    const { rowOf, firsts } = sorter.sort(general);
    let mayGainMore = false;
    const rows = firsts.map((first): Row => {
      const person = people[first] as Person;
      const seats = cells.map((one, at) =>
        one.seat(own[at], sorter.people[at]?.[first] as Person, verbs),
      );
      const mayChange = seats.some((seat) => seat.mayChange);
      const columns = columnsOf(names, verbs, person.name, (sort) => {
        const found = seats.flatMap((seat) =>
          seat.patterns.flatMap((some, at) => (verbs[at]?.by?.[1] === sort ? some : [])),
        );
        const all = [
          ...(scope.within?.[sort] ?? []),
          ...withGapsFor(person.name, unique(found), personal),
          ...(mayChange && withOwnSteps ? patterns : []).flatMap((one) =>
            one.sort === sort ? one.pattern : [],
          ),
        ];
        return beyond ? workable(all, beyond) : all;
      });
      const rights = seats.map((seat) => seat.rights(columns, withOwnSteps));
      mayGainMore ||= mayChange && rights.flat().some(({ allowed }) => !allowed);
      return { person, columns, rights };
    });
    const found = { place, rows, rowOf };
    if (!mayGainMore || withOwnSteps) return found;
    if (!beyond) return rightsIn(place, verbs, true);
    if (++followed > MOST_FOLLOWED) beyond.add(TOO_MANY);
    const lead = `In ${placeWords(place)}, what people could give themselves is not shown. `;
    return (
      (followed <= MOST_FOLLOWED && unless(beyond, () => rightsIn(place, verbs, true), lead)) ||
      found
    );
  }

  const places: PlaceRights[] = [];
  for (const place of scope.places) {
    const verbs = scope.verbs ?? verbsIn(sites, asListed(place));
    const lead = `In ${placeWords(place)}, only reading was asked about. `;
    const found = beyond
      ? (unless(beyond, () => rightsIn(place, verbs), lead) ??
        unless(beyond, () => rightsIn(place, READING)))
      : rightsIn(place, verbs);
    if (found) places.push(found);
    for (const one of cells) if (one.waiting >= BATCH) await one.confirm();
  }
  await Promise.all(cells.map((one) => one.confirm()));
  return { people, places };
}

/** Who may create a name is listed once, and not again for each maker, role or setting. */
const asListed = ({ repository, kind }: Place): Repository =>
  kind && (kind.madeBy === 'another' || kind.role || kind.setting)
    ? { ...repository, isNew: undefined }
    : repository;

const READING = [verbOf('read')];

/** Each version has its own account of a repository that exists, or else lacks it. */
function placeIn(site: Site, place: Place): Place | undefined {
  if (place.kind) return place;
  const repository = existing(site, place.repository.name);
  return repository && { repository };
}

/** All that the verbs depend on in a place, for a person who is left open. */
function forAnyone(
  site: Site,
  place: Place | undefined,
  verbs: Verb[],
  withChains: boolean,
  withOwnSteps: boolean,
): Formula[] {
  if (!place) return [];
  const { scene, when, atoms } = sceneIn(site, place);
  const goal = (one: Open<Scene>): Way[] => waysIn(site, one, verbs, withChains).flat();
  return [
    when,
    ...atoms,
    ...formulasOf(goal(scene)),
    withChains ? mayChangeIn(site, scene) : TRUE,
    ...(withOwnSteps ? formulasOfChains(site, scene, goal) : []),
  ];
}

/** The patterns on the verbs' arguments that have a gap for the person's name, or with `isAll` every one. */
function patternsIn(
  site: Site,
  verbs: Verb[],
  formulas: Formula[] = [],
  isAll = false,
): { sort: Sort; pattern: Language }[] {
  const atoms = atomsOf(...formulas).filter(({ language }) => isAll || language.gaps.length > 0);
  const who = [nameVariable(site)];
  return uniqueBy(
    verbs.flatMap(({ by }) => (by ? [by] : [])),
    String,
  ).flatMap(([key, sort]) => {
    const variable = argumentVariable(site, key, sort);
    const patterns = atoms.flatMap((atom) => patternOn(variable, atom, who) ?? []);
    return unique(patterns).map((pattern) => ({ sort, pattern }));
  });
}

/** The indexes of those who may do something somewhere, in any of the sites. */
export function withAccess({ people, places }: Matrix): Set<number> {
  const found = new Set<number>();
  for (const { rows, rowOf } of places) {
    if (found.size >= people.length) break;
    const isAllowed = rows.map(({ rights }) => rights.flat().some(({ allowed }) => allowed));
    for (const at of people.keys()) if (isAllowed[rowOf[at] as number]) found.add(at);
  }
  return found;
}
