// What an edit does to who can log in as whom.
import { lockedOutVerdict } from './keys';
import { unique } from './lists';
import type { Key, Verdict } from './question';
import type { Site } from './site';

export interface KeyChange {
  user: string;
  key: Key;
  /** It lets its holder log in as the user now, and did not before. Otherwise it is the other way round. */
  isGain: boolean;
}

/** How one user's keys differ between two versions. */
export interface Login {
  changes: KeyChange[];
  /** For each version in which they cannot log in, the verdict on all that they try. */
  barred: [before?: Verdict, after?: Verdict];
}

/** By user, for those whose working keys differ. Someone with no key file in either version has a key elsewhere. */
export function loginChanges(older: Site | undefined, newer: Site): Map<string, Login> {
  const [before, after] = [keysIn(older), keysIn(newer)];
  const logins = new Map<string, Login>();
  for (const user of unique([...after.keys(), ...before.keys()])) {
    const [had, has] = [before.get(user) ?? [], after.get(user) ?? []];
    const [worked, works] = [working(had, older), working(has, newer)];
    const onlyIn = (one: Working, other: Working, isGain: boolean): KeyChange[] =>
      [...one].flatMap(([identity, key]) => (other.has(identity) ? [] : { user, key, isGain }));
    const changes = [...onlyIn(works, worked, true), ...onlyIn(worked, works, false)];
    if (changes.length > 0 || (had.length === 0) !== (has.length === 0))
      logins.set(user, { changes, barred: [barredBy(had), barredBy(has)] });
  }
  return logins;
}

const keysIn = (site?: Site): Map<string, Key[]> =>
  new Map(site?.people.map(({ name, keys = [] }) => [name, keys]));

type Working = Map<string, Key>;

/** Where a key's file lies makes no difference. Its tag may, as rules can test that. */
const working = (keys: Key[], site?: Site): Working =>
  new Map(
    keys
      .filter(({ problem }) => !problem)
      .map((key) => [`${key.fingerprint ?? site?.files.get(key.file)} ${key.tag}`, key]),
  );

const barredBy = (keys: Key[]): Verdict | undefined =>
  keys.length === 0 ? { allowed: false, decidedBy: 'no key' } : lockedOutVerdict(keys);
