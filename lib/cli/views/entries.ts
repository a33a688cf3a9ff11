// Access as one entry for each thing that is allowed, for programs.

import { givenWords, newNameWords, objectWords, supposedWords } from '../../model/action-words';
import type { Right } from '../../model/cells';
import { exampleFor } from '../../model/columns';
import type { Difference } from '../../model/compare';
import type { Turn } from '../../model/compare-changes';
import { cached, groupBy } from '../../model/lists';
import type { Matrix } from '../../model/matrix';
import { personWords } from '../../model/people';
import { nameIn, type Place } from '../../model/places';
import type { Person } from '../../model/question';
import { WHO_WORD } from '../../model/sets';
import type { Listing } from '../listing';
import type { Origin } from '../versions';
import { asJson, csvLine } from './formats';

export interface Entry {
  user: string;
  repository: string;
  action: string;
  ref?: string;
  target?: string;
  /** All the refs or targets of which the one above is an example. */
  kind?: string;
  /** It is allowed only in this way. */
  way?: string;
  decidedBy: string;
  /** It takes several requests, another's name, or a feature that goes past the rules. */
  indirect?: true;
  /** The user, the repository or both are to come. This says what they stand for. */
  example?: string;
  /** In a difference, the rule that decided before. */
  previously?: string;
  /** In a difference, the fingerprints of the new keys that gain it. */
  keys?: string[];
}

type Decided = Pick<Turn, 'column' | 'after'> & Partial<Turn>;

/** Gives the entries of some turns for each person of a row. The columns' examples are for `first`. */
function entriesIn(
  place: Place,
  turns: Decided[],
  first: Person,
  given?: string,
): (person: Person) => Entry[] {
  const groups = groupBy(turns, ({ column, before, after }) =>
    [column.verb.action.name, before?.decidedBy, after.decidedBy, after.way].join(),
  ).map((same) => ({ ...same[0], kind: objectWords(same.map(({ column }) => column)) }));
  const standsFor = place.kind
    ? [newNameWords(place.kind), givenWords(place.kind)].filter(Boolean).join(': ')
    : given;

  return (person) => {
    const own = (words?: string): string | undefined =>
      words?.replaceAll(WHO_WORD, person.name) || undefined;
    const example = [person.isNew && personWords(person), own(standsFor)]
      .filter(Boolean)
      .join('; ');
    const repository = nameIn(place, person.name);
    return groups.map(({ column: { verb, kind: names }, kind, before, after }) => {
      const name = names && exampleFor(names, first.name, person.name);
      const isRef = verb.by?.[1] === 'ref';
      return {
        user: person.name,
        repository,
        action: verb.action.name,
        ref: isRef ? name : undefined,
        target: isRef ? undefined : name,
        kind: own(kind),
        way: after.way,
        decidedBy: after.decidedBy,
        indirect: (after.allowed ? after : before)?.isIndirect,
        example: example || undefined,
        previously: before?.decidedBy,
      };
    });
  };
}

/** One batch for each place, of the rights that `isWanted`. By default, the direct ones. */
export function* entriesOf(
  { people, places }: Matrix,
  isWanted = ({ isIndirect }: Right): boolean => !isIndirect,
): Generator<Entry[]> {
  for (const { place, rows, rowOf } of places) {
    const granted = rows.map(({ person, columns, rights }) => {
      const turns = columns.flatMap((column, at) => {
        const after = rights[0]?.[at];
        return after?.allowed && isWanted(after) ? { column, after } : [];
      });
      return turns.length > 0 ? entriesIn(place, turns, person) : undefined;
    });
    const batch: Entry[] = [];
    people.forEach((person, at) => batch.push(...(granted[rowOf[at] as number]?.(person) ?? [])));
    yield batch;
  }
}

/** `decidedBy` is the rule that decides now. */
export function* changedEntries(difference: Difference, gains: boolean): Generator<Entry[]> {
  const newKeys = new Map<string, string[]>();
  for (const { user, key, isGain } of difference.keys)
    if (isGain) cached(newKeys, user, () => []).push(key.fingerprint ?? key.file);
  for (const change of difference.changes.filter(({ isGain }) => isGain === gains)) {
    const { place, turns, person: first, supposed } = change;
    const entriesFor = entriesIn(
      place,
      turns,
      first,
      supposed && supposedWords(place.repository, supposed),
    );
    yield change.people().flatMap((at) => {
      const person = difference.people[at] as Person;
      const keys = gains && !person.isPublic ? newKeys.get(person.name) : undefined;
      return keys ? entriesFor(person).map((entry) => ({ ...entry, keys })) : entriesFor(person);
    });
  }
}

export const changeLists = (difference: Difference): Record<string, Iterable<object[]>> => ({
  gained: changedEntries(difference, true),
  lost: changedEntries(difference, false),
  keys: [
    difference.keys.map(({ user, key: { file, fingerprint, tag }, isGain }) => ({
      user,
      change: isGain ? 'gained' : 'lost',
      fingerprint,
      file,
      tag,
    })),
  ],
});

const workingKeys = ({ keys = [] }: Person): string[] =>
  keys.flatMap(({ problem, fingerprint, file }) => (problem ? [] : (fingerprint ?? file)));

export function accessJson(listing: Listing, origin?: Origin): Iterable<string> {
  const people = listing.people.flatMap((person) => {
    const { name, groups, keys } = person;
    if (person.isNew || person.isPublic) return [];
    return { user: name, groups, keys, canLogIn: keys && workingKeys(person).length > 0 };
  });
  const indirect = entriesOf(listing, ({ isIndirect }) => isIndirect === true);
  return asJson(
    { access: entriesOf(listing), indirect, people: [people] },
    { notes: listing.notes, origin },
  );
}

export const COLUMNS = [
  ...['user', 'repository', 'action', 'ref', 'target', 'decidedBy', 'example'],
  ...['kind', 'way'],
] as Exclude<keyof Entry, 'keys' | 'indirect'>[];

export function* accessCsv(listing: Listing, origin?: Origin): Generator<string> {
  const keys = new Map(listing.people.map((one) => [one.name, workingKeys(one).join(' ')]));
  const commit = origin?.isEdited ? `${origin.commit} with changes` : origin?.commit;
  yield csvLine([...COLUMNS, 'keys', 'commit', 'indirect'], 'date');
  for (const batch of entriesOf(listing, () => true))
    yield batch
      .map((entry) =>
        csvLine(
          [
            ...COLUMNS.map((one) => entry[one]),
            keys.get(entry.user),
            commit,
            entry.indirect && 'yes',
          ],
          origin?.date,
        ),
      )
      .join('');
}
