// Access as one entry for each thing that is allowed, for programs.
import { objectWords, whoOf } from '../../model/action-words';
import type { Difference } from '../../model/compare';
import type { Turn } from '../../model/compare-changes';
import { cached, groupBy } from '../../model/lists';
import { fillIn, type Action, type Person, type Repository } from '../../model/question';
import type { Access, Row } from '../../model/survey';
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
  /** The user, the repository or both are to come. This says what they stand for. */
  example?: string;
  /** In a difference, the rule that decided before. */
  previously?: string;
  /** In a difference, the fingerprints of the new keys that gain it. */
  keys?: string[];
}

/** An entry that may still hold WHO, and is for no one yet. */
type Template = Omit<Entry, 'user' | 'repository'>;
type Decided = Pick<Turn, 'action' | 'after'> & Partial<Turn>;

/** Branches, tags and other refs share an entry unless a rule tells them apart. */
function templatesOf(turns: Decided[], row: Pick<Row, 'person' | 'actions'>): Template[] {
  const patternsOf = ({ kind, ref, target }: Action): unknown =>
    kind?.matches.slice(kind.split.names.always.length) ?? ref ?? target;
  const who = whoOf(row);
  return groupBy(turns, ({ action, before, after }) =>
    [action.name, patternsOf(action), before?.decidedBy, after.decidedBy, after.way?.words].join(),
  ).map((same) => {
    const [{ action, before, after }] = same;
    const actions = same.map((turn) => turn.action);
    return {
      action: action.name,
      ref: action.ref,
      target: action.target,
      kind: action.kind && objectWords(actions, who),
      way: (action.way ?? after.way)?.words || undefined,
      decidedBy: after.decidedBy,
      previously: before?.decidedBy,
    };
  });
}

function entriesFor(person: Person, repository: Repository, templates: Template[]): Entry[] {
  const own = (text?: string): string | undefined => text && fillIn(text, person.name);
  const kind =
    repository.toCome && [repository.toCome, repository.given].filter(Boolean).join(': ');
  const example = [person.toCome, own(kind)].filter(Boolean).join('; ') || undefined;
  const name = fillIn(repository.name, person.name);
  return templates.map((one) => ({
    user: person.name,
    repository: name,
    action: one.action,
    ref: own(one.ref),
    target: own(one.target),
    kind: own(one.kind),
    way: one.way,
    decidedBy: one.decidedBy,
    example,
    previously: one.previously,
  }));
}

/** One batch for each repository. */
export function* entriesOf({ people, repositories }: Access): Generator<Entry[]> {
  for (const { repository, rows, rowOf } of repositories) {
    const granted = rows.map((row) => {
      const turns = row.actions.flatMap((action, at) => {
        const after = row.verdicts[0]?.[at];
        return after?.allowed ? { action, after } : [];
      });
      return templatesOf(turns, row);
    });
    const batch: Entry[] = [];
    people.forEach((person, at) => {
      const templates = granted[rowOf[at] as number] as Template[];
      if (templates.length > 0) batch.push(...entriesFor(person, repository, templates));
    });
    yield batch;
  }
}

/** `decidedBy` is the rule that decides now. */
export function* changedEntries(difference: Difference, gains: boolean): Generator<Entry[]> {
  const newKeys = new Map<string, string[]>();
  for (const { user, key, isGain } of difference.keys)
    if (isGain) cached(newKeys, user, () => []).push(key.fingerprint ?? key.file);
  for (const change of difference.changes.filter(({ isGain }) => isGain === gains)) {
    const templates = templatesOf(change.turns, change.row);
    yield change.people().flatMap((at) => {
      const person = difference.people[at] as Person;
      const keys = gains && !person.isPublic ? newKeys.get(person.name) : undefined;
      const entries = entriesFor(person, change.repository, templates);
      return keys ? entries.map((entry) => ({ ...entry, keys })) : entries;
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
    if (person.toCome || person.isPublic) return [];
    return { user: name, groups, keys, canLogIn: keys && workingKeys(person).length > 0 };
  });
  return asJson({ access: entriesOf(listing), people: [people] }, { notes: listing.notes, origin });
}

export const COLUMNS = [
  ...['user', 'repository', 'action', 'ref', 'target', 'decidedBy', 'example'],
  ...['kind', 'way'],
] as Exclude<keyof Entry, 'keys'>[];

export function* accessCsv(listing: Listing, origin?: Origin): Generator<string> {
  const keys = new Map(listing.people.map((one) => [one.name, workingKeys(one).join(' ')]));
  const commit = origin?.isEdited ? `${origin.commit} with changes` : origin?.commit;
  yield csvLine([...COLUMNS, 'keys', 'commit'], 'date');
  for (const batch of entriesOf(listing))
    yield batch
      .map((entry) =>
        csvLine([...COLUMNS.map((one) => entry[one]), keys.get(entry.user), commit], origin?.date),
      )
      .join('');
}
