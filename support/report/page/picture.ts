// The site in one picture: groups down, families of repositories across, and the exceptions below.
import { whyLockedOut } from '../../../lib/model/keys';
import { groupBy, unique } from '../../../lib/model/lists';
import type { Holder } from '../directory';
import { html, type Content, type Html } from '../text';
import { plural, some } from '../verdict';
import { LEVELS, listed, type Atlas, type Family } from './atlas';
import { bullets, part } from './frame';

const MOST = { columnsInTable: 18, columns: 54, groups: 40, exceptions: 24, places: 5 };
const MEANINGS = [
  'no access',
  'may take a copy',
  'may add work',
  'may replace or delete work, on some branch or tag',
];

/** Where a group or a person may do other than the picture shows. */
interface Exception {
  holder: Holder;
  place: number;
  /** The level that the picture gives. */
  shown: number;
}

export function picture(atlas: Atlas): Html {
  const groups = atlas.rows.filter(({ sort }) => sort === 'group');
  const busiest = groups
    .toSorted((a, b) => Object.keys(b.own).length - Object.keys(a.own).length)
    .slice(0, MOST.groups);
  const rows = atlas.rows.filter((row) => row.sort !== 'group' || busiest.includes(row));
  const columns = atlas.families.slice(0, MOST.columns);
  const usual = new Map(
    atlas.rows.map((row) => [
      row,
      new Map(atlas.families.map((one) => [one, atlas.level(row, atlas.usual(row, one))])),
    ]),
  );
  const levelAt = (row: Holder, family: Family): number => usual.get(row)?.get(family) as number;

  const ofRows = rows.flatMap((holder) =>
    columns.flatMap((family) =>
      family.places
        .map((place) => ({ holder, place, shown: levelAt(holder, family) }))
        .filter(({ place, shown }) => atlas.level(holder, place) !== shown),
    ),
  );
  const ofPeople = personalExceptions(atlas);
  const marks = new Map(
    groupBy([...ofRows, ...ofPeople], ({ holder }) => holder).map((all) => [
      all[0].holder,
      new Set(all.map(({ place }) => atlas.familyOf.get(place))),
    ]),
  );
  const isMarked = (row: Holder, family: Family): boolean =>
    [row, ...atlas.membersOf(row)].some((one) => marks.get(one)?.has(family));
  const isInherited = ({ holder, place }: Exception): boolean =>
    atlas
      .above(holder)
      .some(
        (outer) =>
          atlas.level(outer, place) === atlas.level(holder, place) &&
          ofRows.some((one) => one.holder === outer && one.place === place),
      );

  function cell(row: Holder, family: Family): Html {
    const level = LEVELS[levelAt(row, family)];
    const label = family.name + (family.given ? ` (${family.given})` : '');
    const mark = isMarked(row, family) && html`<b role="img" aria-label="with exceptions">*</b>`;
    return html`<td class="${level}" data-label="${label}">
      <span
        >${level === 'nothing' ? html`<i role="img" aria-label="nothing">–</i>` : level}${mark}</span
      >
    </td>`;
  }
  const table = (families: Family[]): Html =>
    html`<table class="picture">
      <tr>
        <td></td>
        ${families.map(
          ({ id, name, given, places }) =>
            html`<th scope="col">
              <div>
                <a href="#${id}">${name}</a
                ><small
                  >${given ?? (places.length > 1 && plural(places.length, 'repository', 'repositories'))}</small
                >
              </div>
            </th>`,
        )}
      </tr>
      ${rows.map(
        (row) =>
          html`<tr>
            <th scope="row">${atlas.link(row)}</th>
            ${families.map((family) => cell(row, family))}
          </tr>`,
      )}
    </table>`;
  const count = Math.ceil(columns.length / MOST.columnsInTable);
  const omitted = [
    groups.length > busiest.length && plural(groups.length - busiest.length, 'more group'),
    atlas.families.length > columns.length &&
      plural(
        atlas.families.length - columns.length,
        'more kind of repository',
        'more kinds of repository',
      ),
  ].filter(Boolean);
  const lines = sentences(atlas, [...ofRows.filter((one) => !isInherited(one)), ...ofPeople]);

  return part(
    'picture',
    'Who may do what',
    html` <p class="faint">
        The most that each group gives its members. It is worked out from the rules, and is no part
        of the verdict.
      </p>
      ${groupBy(columns, (one) => Math.floor((columns.indexOf(one) * count) / columns.length)).map(table)}
      <ul class="legend">
        ${LEVELS.map((level, at) => html`<li><span class="${level}">${at > 0 ? level : '–'}</span> ${MEANINGS[at]}</li>`)}
        <li><b>*</b> with exceptions</li>
      </ul>
      ${omitted.length > 0 && html`<p>There is no room here for ${omitted.join(' and ')}. They are <a href="#groups">listed below</a>.</p>`}
      ${
        lines.length > 0 &&
        html`<h3>* Exceptions</h3>
          <div class="exceptions">${bullets(lines)}</div>`
      }
      ${notesOn(atlas).map((note) => html`<p class="faint">${note}</p>`)}`,
  );
}

function notesOn({ people, directory: { notes, places } }: Atlas): string[] {
  const lockedOut = people.filter(({ keys }) => whyLockedOut(keys)).map(({ name }) => name);
  return [
    lockedOut.length > 0 && `No key works for ${some(lockedOut)}, who therefore may do nothing.`,
    places.some(({ hasRoles }) => hasRoles) &&
      'Whoever makes a repository can give others a role in it. Only the server knows of those.',
    ...notes,
  ].filter((note) => note !== false);
}

/** Where a rule singles a person out, or their groups come to more or less than the most of each. */
function personalExceptions(atlas: Atlas): Exception[] {
  const people = atlas.people.filter(({ keys }) => !whyLockedOut(keys));
  return groupBy(people, ({ like }) => like).flatMap((alike) => {
    const twin = atlas.likeOf(alike[0]) as Holder;
    const rows = twin.sort === 'groups' ? atlas.groupsOf(twin) : [twin];
    const shownAt = (place: number): number =>
      Math.max(0, ...rows.map((row) => atlas.level(row, place)));
    const odd = atlas.shown.filter((place) => atlas.level(twin, place) !== shownAt(place));
    return alike.flatMap((holder) =>
      unique([...odd, ...Object.keys(holder.own).map(Number)])
        .filter((place) => atlas.familyOf.has(place))
        .map((place) => ({ holder, place, shown: shownAt(place) }))
        .filter(
          ({ place, shown }) =>
            atlas.level(holder, place) !== shown ||
            atlas.gist(holder, place) !== atlas.gist(twin, place),
        ),
    );
  });
}

/** One for each set of places in which some may do the same. Those who may do most come first. */
function sentences(atlas: Atlas, exceptions: Exception[]): Content[] {
  const levelOf = ({ holder, place }: Exception): number => atlas.level(holder, place);
  function verb(one: Exception): string {
    const level = levelOf(one);
    if (level === one.shown) return 'rights of their own in';
    if (level === 0) return 'no access to';
    return `may ${level < one.shown ? 'only ' : ''}${['', 'read', 'push to', 'rewrite in'][level]}`;
  }
  const all = groupBy(
    groupBy(
      exceptions.toSorted((a, b) => levelOf(b) - levelOf(a)),
      (one) => atlas.idOf(one.holder) + verb(one),
    ),
    (same) => verb(same[0]) + same.map(({ place }) => place).join(),
  );
  const cut = (items: Content[]): Content =>
    items.length > MOST.places + 1
      ? [listed(items.slice(0, MOST.places)), ` and ${items.length - MOST.places} more`]
      : listed(items);
  const lines = all
    .slice(0, MOST.exceptions)
    .map((same) => [
      cut(same.map(([{ holder }]) => atlas.link(holder))),
      `: ${verb(same[0][0])} `,
      cut(atlas.placeLinks(same[0].map(({ place }) => place))),
    ]);
  const more = all.length - lines.length;
  return more > 0
    ? [
        ...lines,
        html`and ${plural(more, 'more', 'more')}: see <a href="#people">each person</a> or
          <a href="#repositories">each repository</a>`,
      ]
    : lines;
}
