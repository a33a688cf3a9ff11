// The site in one picture: groups down, families of repositories across, and the exceptions below.
import { whyLockedOut } from '../../../lib/model/keys';
import { groupBy } from '../../../lib/model/lists';
import type { Holder } from '../directory';
import { html, type Html } from '../text';
import { plural, some } from '../verdict';
import { LEVELS, type Atlas, type Family } from './atlas';
import { personalExceptions, sentences, type Exception } from './exceptions';
import { bullets, part } from './frame';

const MOST = { levelHeadings: 7, columnsInTable: 18, columns: 54, groups: 40 };
const MEANINGS = [
  'no access',
  'may take a copy',
  'may add work',
  'may replace or delete work, on some branch or tag',
];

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
    html`<table class="picture ${families.length > MOST.levelHeadings && 'many'}">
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
