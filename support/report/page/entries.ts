// An entry for each group, each person and each repository, linked to one another.

import { whyLockedOut } from '../../../lib/model/keys';
import { cached, count, groupBy, unique } from '../../../lib/model/lists';
import type { Key } from '../../../lib/model/question';
import type { Holder, ListedPlace } from '../directory';
import type { Placed } from '../results';
import { html, type Content, type Html } from '../text';
import { stepNameOf, type Atlas, type Family } from './atlas';
import { personalExceptions } from './exceptions';
import { definitions, firstOf, listed, part } from './frame';
import { scenarioLink } from './links';
import { rightsTable, type RightsRow } from './rights';

/** A longer list of entries is folded. */
const MOST_SHOWN = 120;
/** On a large site, an entry links to so many claims. */
const MOST_CLAIMS = 3;

/** For a large site, `isBrief` refers to the entry of a group or a family, and does not repeat it. */
export function entries(atlas: Atlas, isBrief: boolean, scenarios: Placed[] = []): Html {
  const { places } = atlas.directory;
  // Each person and place where the person's groups do not tell the whole story.
  const peculiar = [
    ...personalExceptions(atlas),
    ...atlas.people
      .filter(({ keys }) => !whyLockedOut(keys))
      .flatMap((holder) => Object.keys(holder.own).map((at) => ({ holder, place: Number(at) }))),
  ];
  const singledOut = new Map<number, Set<Holder>>();
  const ownPlaces = new Map<Holder, Set<number>>();
  for (const { holder, place } of peculiar) {
    cached(singledOut, place, () => new Set()).add(holder);
    cached(ownPlaces, holder, () => new Set()).add(place);
  }
  const claims = {
    people: claimsBy(scenarios, 'people'),
    repositories: claimsBy(scenarios, 'repositories'),
  };
  const provedBy = (sort: keyof typeof claims, names: string[]): [string, Content[]] => {
    const all = unique(names.flatMap((name) => claims[sort].get(name) ?? []));
    const most = isBrief ? MOST_CLAIMS : all.length;
    const shown = all.slice(0, most).map((one) => scenarioLink(one));
    return [
      'Claims',
      all.length > 0 ? [firstOf(shown, 8), all.length > most && ', and others'] : [],
    ];
  };
  const links = (holders: Holder[]): Content => listed(holders.map(atlas.link));
  const facts = (...pairs: [string, Content[] | undefined][]): Content =>
    pairs.some(([, items]) => items?.length) &&
    definitions(pairs.filter(([, items]) => items?.length));

  /** What one holder may do, with a row for the places where that is the same. */
  function byPlace(holder: Holder, where: number[], keepsNothing = false): RightsRow[] {
    return groupBy(
      where.filter((at) => keepsNothing || atlas.held(holder, at) > 0),
      (at) => atlas.gist(holder, at),
    )
      .sort(([a], [b]) => atlas.level(holder, b) - atlas.level(holder, a))
      .map((same) => ({
        heading: listed(atlas.placeLinks(same)),
        cases: groupBy(same, (at) => atlas.held(holder, at)).map((some) => ({
          rights: atlas.rights(holder, some[0]),
          where: () => listed(atlas.placeLinks(some)),
        })),
      }));
  }

  /** What some holders may do in one place. A group that adds nothing to an outer one is left out. */
  function byHolder(holders: Holder[], placeFor: (holder: Holder) => number): RightsRow[] {
    const adds = (one: Holder): boolean => {
      const [at, above] = [placeFor(one), atlas.above(one)];
      const isBest = (outer: Holder): boolean =>
        above.every((other) => atlas.level(other, at) <= atlas.level(outer, at));
      return !above.some((outer) => isBest(outer) && atlas.gist(outer, at) === atlas.gist(one, at));
    };
    return groupBy(holders.filter(adds), (one) => atlas.held(one, placeFor(one)))
      .sort(([a], [b]) => atlas.level(b, placeFor(b)) - atlas.level(a, placeFor(a)))
      .map((same) => ({
        heading: links(same),
        cases: [{ rights: atlas.rights(same[0], placeFor(same[0])) }],
      }));
  }

  function group(row: Holder): Html {
    const members = atlas.membersOf(row);
    const outer = atlas.groupsOf(row).filter((one) => one !== row);
    const note = row.sort === 'group' && count(members.length, 'person', 'people');
    return entry(atlas.idOf(row), row.name, note, atlas.leakMarks([row, ...members]), [
      facts(
        [row.sort === 'group' ? 'Members' : 'In no group', listed(members.map(atlas.link))],
        ['Part of', listed(outer.map(atlas.link))],
        provedBy('people', [row, ...outer].map(stepNameOf)),
      ),
      rightsTable('Where', byPlace(row, atlas.shown)),
    ]);
  }

  function person(one: Holder): Html {
    const groups = atlas.groupsOf(one);
    const own = [...(ownPlaces.get(one) ?? [])];
    const isLockedOut = whyLockedOut(one.keys) !== undefined;
    const others = groups.length > 0 ? groups : [atlas.likeOf(one) as Holder];
    return entry(
      atlas.idOf(one),
      one.name,
      isLockedOut && 'cannot log in',
      atlas.leakMarks([one]),
      [
        facts(
          ['Groups', groups.length > 0 ? [links(groups)] : ['None']],
          ['Keys', one.keys?.length ? one.keys.map(keyWords) : ['None']],
          provedBy('people', [one, ...groups].map(stepNameOf)),
        ),
        isBrief && !isLockedOut
          ? [
              own.length > 0 && rightsTable('Where', byPlace(one, own, true), 'none'),
              html`<p>${own.length > 0 ? 'Elsewhere' : 'Everywhere'}: as ${links(others)}.</p>`,
            ]
          : rightsTable('Where', byPlace(one, atlas.shown)),
      ],
    );
  }

  const family = (one: Family): Html =>
    entry(
      one.id,
      one.name,
      one.given ?? count(one.places.length, 'repository', 'repositories'),
      atlas.leakMarks(undefined, one.places),
      [
        html`<p>What groups may do in most of these. Each one's own entry has its exceptions.</p>`,
        rightsTable(
          'Who',
          byHolder(atlas.rows, (row) => atlas.usual(row, one)),
        ),
        one.places.length <= MOST_SHOWN &&
          html`<p>${listed(one.places.map((at) => atlas.placeLink(at)))}</p>`,
      ],
    );

  function repository(place: ListedPlace, at: number): Html {
    const own = atlas.familyOf.get(at);
    const kin = own && own.places.length > 1 ? own : undefined;
    const isUsual =
      isBrief &&
      kin &&
      atlas.rows.every((row) => atlas.held(row, at) === atlas.held(row, atlas.usual(row, kin)));
    const rows = [
      ...byHolder([...(singledOut.get(at) ?? [])], () => at),
      ...(isUsual ? [] : byHolder(atlas.rows, () => at)),
    ];
    return entry(`r${at}`, place.name, place.given, atlas.leakMarks(undefined, [at]), [
      facts(
        ['Made by', place.creator ? [place.creator] : []],
        ...Object.entries(place.roles ?? {}).map(([role, names]): [string, Content[]] => [
          role,
          listed(names),
        ]),
        provedBy('repositories', place.toCome ? [] : [place.name]),
      ),
      place.toCome && html`<p>This stands for ${place.toCome}.</p>`,
      rows.length > 0 && rightsTable('Who', rows, isBrief ? 'beside' : 'folded'),
      kin && html`<p>${isUsual ? 'For groups, see' : 'One of'} ${atlas.familyLink(kin)}.</p>`,
    ]);
  }

  return html`<p class="printed">
      Of the groups, people and repositories, only those that are open on the page are printed.
      "gitano-acl access" lists them all.
    </p>
    ${list('groups', 'Groups', atlas.rows.map(group))}
    ${list('people', 'People', atlas.people.map(person))}
    ${list('repositories', 'Repositories', atlas.families.filter((one) => one.places.length > 1).map(family), places.map(repository))}`;
}

/** By each name, the scenarios that have a claim about it. */
function claimsBy(scenarios: Placed[], sort: 'people' | 'repositories'): Map<string, Placed[]> {
  const found = new Map<string, Placed[]>();
  for (const placed of scenarios) {
    const proofs = placed.scenario.steps.flatMap(({ proofs = [] }) => proofs);
    for (const name of unique(proofs.flatMap(({ about }) => about?.[sort] ?? [])))
      cached(found, name, () => []).push(placed);
  }
  return found;
}

const keyWords = ({ file, fingerprint, problem }: Key): Html =>
  html`<div>
    ${file}<small>${fingerprint}${problem && html` <b>Does not work: ${problem}.</b>`}</small>
  </div>`;

/** The id is inside the fold, so that following a link to it opens the fold. */
const entry = (id: string, name: string, note: Content, leaks: Html[], body: Content): Html =>
  html`<details>
    <summary>
      ${name}${note && html` <small>${note}</small>`}${leaks.length > 0 && html` <span class="leak">leak</span>`}
    </summary>
    <div id="${id}">${leaks}${body}</div>
  </details>`;

function list(id: string, title: string, ...lists: Html[][]): Html {
  const grid = (items: Html[]): Html => html`<div class="entries">${items}</div>`;
  const folded = (items: Html[]): Html =>
    items.length > MOST_SHOWN
      ? html`<details>
          <summary>All ${items.length.toLocaleString('en')}</summary>
          ${grid(items)}
        </details>`
      : grid(items);
  return part(id, title, lists.map(folded));
}
