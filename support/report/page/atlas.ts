// Looks things up in the directory: who may do what where, in which family, and under which link.

import { commonest, families } from '../../../lib/model/families';
import { isDirect, type Rights } from '../../../lib/model/fold';
import { cached, groupBy, some, unique } from '../../../lib/model/lists';
import { PUBLIC } from '../../../lib/model/question';
import type { Fault } from '../../claims/reasons';
import type { Directory, Holder, ListedPlace } from '../directory';
import { faultsOf, type Failure } from '../failures';
import { html, type Content, type Html } from '../text';
import { listed } from './frame';

export const LEVELS = ['nothing', 'read', 'push', 'rewrite'] as const;

/** So many letters fit in a column's heading, beside a count. */
const SHORT = 24;

/** A column of the picture. */
export interface Family {
  id: string;
  name: string;
  /** What sets a repository that is to come apart. */
  given?: string;
  places: [number, ...number[]];
}

export class Atlas {
  /** The rows of the picture: each group, anyone with an account, and the public. */
  readonly rows: Holder[];
  readonly people: Holder[];
  /** The places, but for those that only show what a role would give. */
  readonly shown: number[];
  readonly families: Family[];
  readonly familyOf = new Map<number, Family>();
  /** The id of each entry, by the name that steps use. */
  readonly entryIds: Map<string, string>;
  /** The leaks that were found, each with the number of its failure. */
  private readonly leaks: (Fault & { number: number })[];
  private readonly ids: Map<Holder, string>;
  private readonly byName: Map<string, Holder>;
  /** For each of the rights: the index of its level, and what it comes to without its rules. */
  private readonly levels: number[];
  private readonly gists: string[];
  private readonly usuals = new Map<string, number>();
  private readonly membership = new Map<Holder, Holder[]>();

  constructor(
    readonly directory: Directory,
    failures: Failure[] = [],
  ) {
    const { holders, rights, places } = directory;
    const sorted = (...sorts: Holder['sort'][]): Holder[] =>
      sorts.flatMap((sort) => holders.filter((one) => one.sort === sort));
    this.rows = sorted('group', 'anyone', 'public');
    this.people = sorted('person');
    this.ids = new Map(holders.map((one, at) => [one, `w${at}`]));
    this.byName = new Map(sorted('group').map((one) => [one.name, one]));
    this.levels = rights.map((one) => levelOf(one));
    this.gists = rights.map(gistOf);
    for (const person of this.people) {
      const groups = this.groupsOf(person);
      for (const row of groups.length > 0 ? groups : sorted('anyone'))
        cached(this.membership, row, () => []).push(person);
    }

    const shown = places.map((place, at) => ({ ...place, at })).filter(({ hasRoles }) => !hasRoles);
    const keyOf = ({ at, toCome }: (typeof shown)[number]): string =>
      this.rows.map((row) => (toCome ? this.level(row, at) : this.gist(row, at))).join();
    this.shown = shown.map(({ at }) => at);
    const rank = ({ name, members: [first] }: Found): string =>
      name ? `0${name}` : `${first.toCome ? 2 : 1}`;
    this.families = families(shown, keyOf)
      .sort((a, b) => rank(a).localeCompare(rank(b), 'en'))
      .map(familyFrom);
    for (const family of this.families)
      for (const at of family.places) this.familyOf.set(at, family);
    this.entryIds = new Map([
      ...this.families.map(({ name, id }) => [name, id] as const),
      ...places.flatMap(({ name, toCome }, at) => (toCome ? [] : [[name, `r${at}`] as const])),
      ...[...this.rows, ...this.people].map((one) => [stepNameOf(one), this.idOf(one)] as const),
    ]);
    this.leaks = failures.flatMap((steps, at) =>
      steps
        .flatMap(({ step }) => faultsOf(step).filter(({ isLeak }) => isLeak))
        .map((fault) => ({ ...fault, number: at + 1 })),
    );
  }

  /** Links to the failures that show a leak to one of these holders, in one of these places. Either may be any. */
  leakMarks(holders?: Holder[], places?: number[]): Html[] {
    const people = holders?.map(stepNameOf);
    const names = places?.flatMap((at) => {
      const { name, examples = [name] } = this.directory.places[at] as ListedPlace;
      return examples;
    });
    const found = this.leaks.filter(
      (leak) => hasAny(leak.people, people) && hasAny(leak.repositories, names),
    );
    return unique(found.map(({ number }) => number)).map(
      (number) => html`<a class="leak" href="#failure${number}">leak ${number}</a>`,
    );
  }

  /** An index of the directory's rights. */
  held(holder: Holder | undefined, place: number): number {
    return holder ? (holder.own[place] ?? this.held(this.likeOf(holder), place)) : 0;
  }

  likeOf = ({ like }: Holder): Holder | undefined =>
    like === undefined ? undefined : this.directory.holders[like];
  rights = (holder: Holder, place: number): Rights =>
    this.directory.rights[this.held(holder, place)] as Rights;
  level = (holder: Holder | undefined, place: number): number =>
    this.levels[this.held(holder, place)] as number;
  mainLevel = (holder: Holder, place: number): number => {
    const rights = this.rights(holder, place);
    return levelOf(
      rights,
      rights.lines.filter(({ hasMain }) => hasMain),
    );
  };
  gist = (holder: Holder | undefined, place: number): string =>
    this.gists[this.held(holder, place)] as string;
  groupsOf = ({ groups }: Holder): Holder[] =>
    groups.flatMap((name) => this.byName.get(`@${name}`) ?? []);
  /** For anyone with an account, those who are in no group. */
  membersOf = (row: Holder): Holder[] => this.membership.get(row) ?? [];
  idOf = (holder: Holder): string => this.ids.get(holder) as string;

  /** The rows whose rights a group's members have too: its outer groups, and anyone with an account. */
  above = (row: Holder): Holder[] =>
    row.sort === 'group'
      ? [
          ...this.groupsOf(row).filter((outer) => !this.groupsOf(outer).includes(row)),
          this.likeOf(row) as Holder,
        ]
      : [];

  /** The place that is typical of a family, for one row. */
  usual = (row: Holder, { id, places }: Family): number =>
    cached(
      this.usuals,
      this.idOf(row) + id,
      () => commonest(places, (at) => this.gist(row, at))[0] as number,
    );

  link = (holder: Holder): Html => html`<a href="#${this.idOf(holder)}">${holder.name}</a>`;
  familyLink = ({ id, name, given }: Family): Html =>
    html`<a href="#${id}">${name}</a>${given && ` (${given})`}`;
  placeLink(at: number): Html {
    const { name, given } = this.directory.places[at] as ListedPlace;
    return html`<a href="#r${at}">${name}</a>${given && ` (${given})`}`;
  }

  /** Some places, by their families where that is shorter. */
  placeLinks(places: number[]): Content[] {
    return groupBy(places, (at) => this.familyOf.get(at)).flatMap((chosen): Content[] => {
      const family = this.familyOf.get(chosen[0]);
      const links = (all: number[]): Html[] => all.map((at) => this.placeLink(at));
      if (!family || chosen.length <= family.places.length / 2 + 0.5) return links(chosen);
      const inside = new Set(chosen);
      const others = family.places.filter((at) => !inside.has(at));
      return [
        [this.familyLink(family), others.length > 0 && html` (except ${listed(links(others))})`],
      ];
    });
  }
}

const hasAny = (all: string[], wanted?: string[]): boolean =>
  wanted?.some((name) => all.includes(name)) ?? true;

export const stepNameOf = ({ sort, name }: Holder): string => (sort === 'public' ? PUBLIC : name);

type Found = ReturnType<typeof families<ListedPlace & { at: number }>>[number];

function familyFrom({ name, members }: Found, index: number): Family {
  const [first, ...rest] = members;
  const names = members.map((one) => one.name);
  const given = (rest.length === 0 || (first.given?.length ?? 0) <= SHORT) && first.given;
  return {
    id: rest.length > 0 ? `f${index}` : `r${first.at}`,
    name: name ?? (first.toCome ? first.name : some(names, 1)),
    given:
      first.given &&
      [given, rest.length > 0 && `and ${rest.length} like it`].filter(Boolean).join(', '),
    places: [first.at, ...rest.map(({ at }) => at)],
  };
}

/** The most that the rights give on some of their lines. */
export function levelOf({ read, startPush, lines: all }: Rights, lines = all): number {
  const may = (moves: number[]): boolean =>
    lines.some(({ ticks }) => moves.some((at) => isDirect(ticks[at])));
  return may([2, 3]) ? 3 : may([0, 1]) || startPush ? 2 : Number(Boolean(read));
}

const gistOf = ({ read, startPush, lines, also }: Rights): string =>
  JSON.stringify([
    Boolean(read),
    Boolean(startPush),
    lines
      .map(({ refs, ticks }) => [refs, ticks.map(Boolean)])
      .filter(() => lines.some(({ ticks }) => ticks.some(Boolean))),
    also.map(({ actions }) => actions),
  ]);
