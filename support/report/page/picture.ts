// The site in one picture: groups down, families of repositories across, and the exceptions below.
import { whyLockedOut } from '../../../lib/model/keys';
import { count, groupBy, some } from '../../../lib/model/lists';
import type { Holder } from '../directory';
import { html, type Content, type Html } from '../text';
import { LEVELS, type Atlas, type Family } from './atlas';
import { personalExceptions, sentences, type Exception } from './exceptions';
import { bullets, firstOf, part } from './frame';

const MOST = { levelHeadings: 7, columnsInTable: 18, columns: 54, groups: 40 };
const MEANINGS = ['no access', 'may take a copy', 'may add work', 'may replace or delete work'];

export function picture(atlas: Atlas): Html {
  const groups = atlas.rows.filter(({ sort }) => sort === 'group');
  const busiest = groups
    .toSorted((a, b) => Object.keys(b.own).length - Object.keys(a.own).length)
    .slice(0, MOST.groups);
  const rows = atlas.rows.filter((row) => row.sort !== 'group' || busiest.includes(row));
  const columns = atlas.families.slice(0, MOST.columns);
  const ofRows = rows.flatMap((holder) =>
    columns.flatMap((family) => {
      const usual = atlas.usual(holder, family);
      const shown = atlas.level(holder, usual);
      return family.places
        .filter(
          (place) =>
            atlas.level(holder, place) !== shown ||
            atlas.mainLevel(holder, place) !== atlas.mainLevel(holder, usual),
        )
        .map((place) => ({ holder, place, shown }));
    }),
  );
  const ofPeople = personalExceptions(atlas);
  const byHolder = new Map(
    groupBy([...ofRows, ...ofPeople], ({ holder }) => holder).map((all) => [all[0].holder, all]),
  );
  const isInherited = ({ holder, place }: Exception): boolean =>
    atlas
      .above(holder)
      .some(
        (outer) =>
          atlas.level(outer, place) === atlas.level(holder, place) &&
          ofRows.some((one) => one.holder === outer && one.place === place),
      );

  /** The right on the main branch. Below it, any greater right on other refs, or of an exception. */
  function cell(row: Holder, family: Family): Html {
    const usual = atlas.usual(row, family);
    const [main, most] = [atlas.mainLevel(row, usual), atlas.level(row, usual)];
    const holders = [row, ...atlas.membersOf(row)];
    const exceptions = holders
      .flatMap((one) => byHolder.get(one) ?? [])
      .filter(({ place }) => atlas.familyOf.get(place) === family)
      .map(({ holder, place }) => atlas.level(holder, place));
    const utmost = exceptions.reduce((a, b) => Math.max(a, b), most);
    const label = family.name + (family.given ? ` (${family.given})` : '');
    const mark = exceptions.length > 0 && html`<b role="img" aria-label="with exceptions">*</b>`;
    return html`<td class="${LEVELS[main]}" data-label="${label}">
      <span
        >${main === 0 ? html`<span role="img" aria-label="nothing">–</span>` : LEVELS[main]}${utmost === most && mark}</span
      >
      ${most > main && html`<small>+${LEVELS[most]}</small>`}
      ${utmost > most && html`<small>${LEVELS[utmost]}${mark}</small>`}
      ${atlas.leakMarks(holders, family.places)}
    </td>`;
  }
  const table = (families: Family[]): Html =>
    html`<table class="picture wide ${families.length > MOST.levelHeadings && 'many'}">
      <tr>
        <td></td>
        ${families.map(
          ({ id, name, given, places }) =>
            html`<th scope="col">
              <div>
                <a href="#${id}">${name}</a
                ><small
                  >${given ?? (places.length > 1 && count(places.length, 'repository', 'repositories'))}</small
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
  const tables = Math.ceil(columns.length / MOST.columnsInTable);
  const omitted = [
    groups.length > busiest.length && count(groups.length - busiest.length, 'more group'),
    atlas.families.length > columns.length &&
      count(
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
        What each group gives its members on the main branch, by one plain push. It is worked out
        from the rules, and is no part of the verdict.
      </p>
      ${groupBy(columns, (one) => Math.floor((columns.indexOf(one) * tables) / columns.length)).map(table)}
      <ul class="legend">
        ${LEVELS.map((level, at) => html`<li><span class="${level}">${at > 0 ? level : '–'}</span> ${MEANINGS[at]}</li>`)}
        <li>+rewrite: on other branches or tags</li>
        <li><b>*</b> an exception, for some members or repositories</li>
      </ul>
      ${omitted.length > 0 && html`<p>There is no room here for ${omitted.join(' and ')}. They are <a href="#groups">listed below</a>.</p>`}
      ${
        lines.length > 0 &&
        html`<h3>* Exceptions</h3>
          <div class="exceptions">${bullets(lines)}</div>`
      }
      ${notesOn(atlas).map((note) => html`<div class="faint">${note}</div>`)}`,
  );
}

function notesOn(atlas: Atlas): Content[] {
  const { notes, places } = atlas.directory;
  const roles = places.flatMap(({ hasRoles }, at) => (hasRoles ? atlas.placeLink(at) : []));
  const lockedOut = atlas.people.filter(({ keys }) => whyLockedOut(keys)).map(({ name }) => name);
  return [
    lockedOut.length > 0 && `No key works for ${some(lockedOut)}, who therefore may do nothing.`,
    roles.length > 0 && [
      'Whoever makes a repository can give others a role in it: ',
      firstOf(roles, 3),
    ],
    ...notes,
  ].filter((note) => note !== false);
}
