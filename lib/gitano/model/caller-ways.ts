// Whom a person can be to the rules: by each door, with each key, and under `as`.
import type { Way } from '../../model/question';
import { adding, expand, Inquiry } from './inquiry';
import { kindsOf, VARIABLES } from '../variables';

const ACTED_FOR = /^(user|group)$/;
const SOURCE = /^(as_)?source$/;

/** With `only`, it is done to that user's own account. */
export function* callerWays(inquiry: Inquiry, way: Way, only?: string): Generator<Way, void, void> {
  const { person, action } = inquiry.question;
  if (person.isPublic) {
    yield way;
    const isRead = inquiry.checks(way)[0]?.operation === 'read';
    if (isRead && !action.door && looksAt(inquiry, way, SOURCE))
      yield adding(
        way,
        action.name === 'read'
          ? { words: 'over HTTP', door: 'http' }
          : { words: 'over git://', door: 'git' },
      );
    return;
  }
  if (action.name === 'multimail') return yield way;
  if (action.name !== 'act-as' && (only ?? person.name) === person.name)
    yield* keyWays(inquiry, way);
  if (action.name === 'log-in') return;
  const users = only === undefined ? actedFor(inquiry, way) : [acting(way, only)];
  yield* expand(users, (one) => keyWays(inquiry, one));
}

const acting = (way: Way, as: string): Way => adding(way, { words: `as user ${as}`, as });

const looksAt = (inquiry: Inquiry, way: Way, keys: RegExp): boolean =>
  inquiry.checks(way).some(({ rules }) => rules.looksAt(keys));

/** One user of each kind. An administrator comes first, and stands for them all where `as` is shut. */
function* actedFor(inquiry: Inquiry, way: Way): Generator<Way> {
  const { site } = inquiry;
  const { keys } = VARIABLES.keyTag;
  const first = acting(way, site.administrator.name);
  yield first;
  const { matches } = inquiry.open(first, ACTED_FOR, keys);
  if (matches.length === 0) return;
  const users = [...site.people, inquiry.question.person, ...site.peopleToCome()];
  const ways = [first, ...users.map(({ name }) => acting(way, name))];
  yield* inquiry.distinct(ways, matches, keys).slice(1);
}

/** Each kind of tag that the person's keys have, or that they may give a new key. */
function keyWays(inquiry: Inquiry, way: Way): Way[] {
  const { site, question } = inquiry;
  const { keys } = VARIABLES.keyTag;
  if (!looksAt(inquiry, way, keys)) return [way];
  const { matches } = inquiry.open(way, keys);
  const own = site.tagsOf(question.person);
  const ways = own.map((keyTag, index) =>
    adding(way, { words: index > 0 ? `with the key ${keyTag}` : '', keyTag }),
  );
  const addKey = new Inquiry(site, { ...question, action: { name: 'add-key' } });
  const mayAddKey = own.some((keyTag) =>
    [undefined, question.person.name].some(
      (as) => addKey.verdict({ words: '', keyTag, as }).allowed,
    ),
  );
  const fresh = mayAddKey ? kindsOf(VARIABLES.keyTag, matches, inquiry.facts(way)) : [];
  for (const { example } of fresh)
    ways.push(adding(way, { words: `with a new key tagged ${example}`, keyTag: example }));
  return inquiry.distinct(ways, matches);
}
