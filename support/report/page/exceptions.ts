// What the picture does not show, in sentences.
import type { Rights } from '../../../lib/model/fold';
import { whyLockedOut } from '../../../lib/model/keys';
import { groupBy, unique } from '../../../lib/model/lists';
import type { Holder } from '../directory';
import { html, type Content } from '../text';
import { levelOf, type Atlas } from './atlas';
import { firstOf } from './frame';

const MOST_LINES = 24;
const MOST_LINKS = 5;

/** Where a group or a person may do other than the picture shows. */
export interface Exception {
  holder: Holder;
  place: number;
  /** The level that the picture gives. */
  shown: number;
}

/** Where a rule singles a person out, or their groups come to more or less than the most of each. */
export function personalExceptions(atlas: Atlas): Exception[] {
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

/** Where the most that the rights give holds, unless that is on every ref. */
function refWords(rights: Rights): string {
  const holds = (line: Rights['lines'][0]): boolean => levelOf(rights, [line]) === levelOf(rights);
  const named = (isHeld: boolean): string =>
    rights.lines.flatMap((line) => (holds(line) === isHeld ? line.refs : [])).join('; ');
  if (rights.lines.every(holds)) return '';
  // The last line is for all other refs.
  return rights.lines.slice(-1).every(holds)
    ? `, but not ${named(false)}`
    : `, only ${named(true)}`;
}

/** One for each set of places in which some may do the same. Those who may do most come first. */
export function sentences(atlas: Atlas, exceptions: Exception[]): Content[] {
  const levelIn = ({ holder, place }: Exception): number => atlas.level(holder, place);
  const refs = ({ holder, place }: Exception): string => refWords(atlas.rights(holder, place));
  function verb(one: Exception): string {
    const level = levelIn(one);
    if (level === 0) return 'no access to';
    if (level === one.shown) return 'rights of their own in';
    return `may ${level < one.shown ? 'only ' : ''}${['', 'read', 'push to', 'rewrite in'][level]}`;
  }
  const all = groupBy(
    groupBy(
      exceptions.toSorted((a, b) => levelIn(b) - levelIn(a)),
      (one) => atlas.idOf(one.holder) + verb(one) + refs(one),
    ),
    (same) => verb(same[0]) + refs(same[0]) + same.map(({ place }) => place).join(),
  );
  const lines = all.slice(0, MOST_LINES).map((same) => [
    firstOf(
      same.map(([{ holder }]) => atlas.link(holder)),
      MOST_LINKS,
    ),
    `: ${verb(same[0][0])} `,
    firstOf(atlas.placeLinks(same[0].map(({ place }) => place)), MOST_LINKS),
    refs(same[0][0]),
  ]);
  const more = all.length - lines.length;
  return more > 0
    ? [
        ...lines,
        html`and ${more} more: see <a href="#people">each person</a> or
          <a href="#repositories">each repository</a>`,
      ]
    : lines;
}
