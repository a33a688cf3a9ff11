// What the picture does not show, in sentences.
import { whyLockedOut } from '../../../lib/model/keys';
import { groupBy, unique } from '../../../lib/model/lists';
import type { Holder } from '../directory';
import { html, type Content } from '../text';
import { plural } from '../verdict';
import { listed, type Atlas } from './atlas';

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

/** One for each set of places in which some may do the same. Those who may do most come first. */
export function sentences(atlas: Atlas, exceptions: Exception[]): Content[] {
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
    items.length > MOST_LINKS + 1
      ? [listed(items.slice(0, MOST_LINKS)), ` and ${items.length - MOST_LINKS} more`]
      : listed(items);
  const lines = all
    .slice(0, MOST_LINES)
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
