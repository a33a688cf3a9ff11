// An entry for each group, each person and each repository, linked to one another.

import { whyLockedOut } from '../../../lib/model/keys';
import { cached, groupBy } from '../../../lib/model/lists';
import type { Key } from '../../../lib/model/question';
import type { Holder, ListedPlace } from '../directory';
import { html, type Content, type Html } from '../text';
import { plural } from '../verdict';
import { listed, type Atlas, type Family } from './atlas';
import { personalExceptions } from './exceptions';
import { definitions, part } from './frame';
import { rightsTable, type RightsRow } from './rights';

/** A longer list of entries is folded. */
const MOST_SHOWN = 120;

/** For a large site, `isBrief` refers to the entry of a group or a family, and does not repeat it. */
export function entries(atlas: Atlas, isBrief: boolean): Html {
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
    return entry(
      atlas.idOf(row),
      row.name,
      row.sort === 'group' && plural(members.length, 'person', 'people'),
      [
        facts(
          [row.sort === 'group' ? 'Members' : 'In no group', listed(members.map(atlas.link))],
          [
            'Part of',
            listed(
              atlas
                .groupsOf(row)
                .filter((one) => one !== row)
                .map(atlas.link),
            ),
          ],
        ),
        rightsTable('Where', byPlace(row, atlas.shown)),
      ],
    );
  }

  function person(one: Holder): Html {
    const groups = atlas.groupsOf(one);
    const own = [...(ownPlaces.get(one) ?? [])];
    const isLockedOut = whyLockedOut(one.keys) !== undefined;
    const others = groups.length > 0 ? groups : [atlas.likeOf(one) as Holder];
    return entry(atlas.idOf(one), one.name, isLockedOut && 'cannot log in', [
      facts(
        ['Groups', groups.length > 0 ? [links(groups)] : ['None']],
        ['Keys', one.keys?.length ? one.keys.map(keyWords) : ['None']],
      ),
      isBrief && !isLockedOut
        ? [
            own.length > 0 && rightsTable('Where', byPlace(one, own, true), 'none'),
            html`<p>${own.length > 0 ? 'Elsewhere' : 'Everywhere'}: as ${links(others)}.</p>`,
          ]
        : rightsTable('Where', byPlace(one, atlas.shown)),
    ]);
  }

  const usual = new Map<Family, Map<Holder, number>>();
  const usualIn = (family: Family, row: Holder): number =>
    cached(
      cached(usual, family, () => new Map<Holder, number>()),
      row,
      () => atlas.usual(row, family),
    );

  const family = (one: Family): Html =>
    entry(one.id, one.name, one.given ?? plural(one.places.length, 'repository', 'repositories'), [
      html`<p>What groups may do in most of these. Each one's own entry has its exceptions.</p>`,
      rightsTable(
        'Who',
        byHolder(atlas.rows, (row) => usualIn(one, row)),
      ),
      one.places.length <= MOST_SHOWN &&
        html`<p>${listed(one.places.map((at) => atlas.placeLink(at)))}</p>`,
    ]);

  function repository(place: ListedPlace, at: number): Html {
    const own = atlas.familyOf.get(at);
    const kin = own && own.places.length > 1 ? own : undefined;
    const isUsual =
      isBrief &&
      kin &&
      atlas.rows.every((row) => atlas.held(row, at) === atlas.held(row, usualIn(kin, row)));
    const rows = [
      ...byHolder([...(singledOut.get(at) ?? [])], () => at),
      ...(isUsual ? [] : byHolder(atlas.rows, () => at)),
    ];
    return entry(`r${at}`, place.name, place.given, [
      place.toCome && html`<p>This stands for ${place.toCome}.</p>`,
      rows.length > 0 && rightsTable('Who', rows, isBrief ? 'beside' : 'folded'),
      kin && html`<p>${isUsual ? 'For groups, see' : 'One of'} ${atlas.familyLink(kin)}.</p>`,
    ]);
  }

  return html`${list('groups', 'Groups', atlas.rows.map(group))}
  ${list('people', 'People', atlas.people.map(person))}
  ${list('repositories', 'Repositories', atlas.families.filter((one) => one.places.length > 1).map(family), places.map(repository))}`;
}

const keyWords = ({ file, fingerprint, problem }: Key): Html =>
  html`<div>
    ${file}<small>${fingerprint}${problem && html` <b>Does not work: ${problem}.</b>`}</small>
  </div>`;

/** The id is inside the fold, so that following a link to it opens the fold. */
const entry = (id: string, name: string, note: Content, body: Content): Html =>
  html`<details>
    <summary>${name}${note && html` <small>${note}</small>`}</summary>
    <div id="${id}">${body}</div>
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
