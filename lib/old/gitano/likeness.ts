// Finds the people for whom each match holds. People who agree on every match get the same verdicts.
import { atomOf } from '../../gitano/analysis/formula';
import { tryMatch } from '../../gitano/analysis/situation';
import { ANONYMOUS } from '../../gitano/vocabulary';
import { EXPANSION, factOf, type Facts } from '../../gitano/lace/match';
import type { Match } from '../../gitano/lace/syntax';
import { cached, indexesOf, uniqueBy } from '../../model/lists';
import { PUBLIC, WHO } from '../model';
import {
  requestFor,
  type Check,
  type GitanoAction,
  type GitanoPerson,
  type GitanoRepository,
} from './requests';
import { keysOf } from './values';

/** One match, as one of an action's questions puts it. */
export interface Probe {
  id: string;
  match: Match;
  keys: string[];
  check: Check;
}

const ANYONE = { name: WHO, groups: [] };
const isPersonKey = (key: string): boolean => /^(as_)?(user|group|source|keytag)$/.test(key);
const isRepositoryKey = (key: string): boolean => /^(repository|config\/|owner$)/.test(key);

/** Leaves out the matches that say the same of everybody in every repository. */
export function probesFor(matches: Match[], actions: GitanoAction[]): Probe[] {
  const checks = actions.flatMap(({ gates = [], ways }) => [...gates, ...ways]);
  return matches.flatMap((match) => {
    const keys = keysOf(match);
    const [onPerson, onRepository] = [keys.some(isPersonKey), keys.some(isRepositoryKey)];
    const seen = ({ facts, as, unmade }: Check): string =>
      JSON.stringify([keys.map((key) => facts[key]), onPerson && as, onRepository && unmade]);
    return uniqueBy(checks, seen)
      .filter((check) => onPerson || onRepository || seen(check).includes(WHO))
      .map((check) => ({ id: atomOf(match).id + seen(check), match, keys, check }));
  });
}

export class Crowd {
  private readonly byName = new Map<string, number[]>();
  private readonly known = new Map<string, number[]>();
  /** What a text must contain, to hold each person's name. A pattern reads `-` and `.` as operators. */
  private readonly needles: string[];

  constructor(private readonly people: GitanoPerson[]) {
    people.forEach(({ name, groups }, index) => {
      const user = `user ${name === PUBLIC ? ANONYMOUS : name}`;
      for (const key of [user, ...groups.map((group) => `group ${group}`)])
        cached(this.byName, key, () => []).push(index);
    });
    this.needles = people.map(({ name }) => name.replace(/\w?\W.*/, ''));
  }

  /** The people for whom it holds, or its value if that is the same whoever asks. */
  holders(probe: Probe, repository: GitanoRepository): number[] | boolean | undefined {
    const { id, match, keys, check } = probe;
    const facts = requestFor(ANYONE, repository, check);
    const values = JSON.stringify(keys.map((key) => facts[key]));
    if (!keys.some(isPersonKey) && !values.includes(WHO)) return tryMatch(match, facts);
    return cached(this.known, id + values, () =>
      this.suspects(probe, facts).filter((index) =>
        tryMatch(match, requestFor(this.people[index] as GitanoPerson, repository, check)),
      ),
    );
  }

  /** On a large site, most of the work is saved here: the usual matches can hold for only a few. */
  private suspects({ match, check }: Probe, facts: Facts): number[] {
    const { key, comparison, inverted, value } = match;
    const wanted = value.replace(EXPANSION, (_, name: string) => String(factOf(facts, name)));
    const actual = String(factOf(facts, key));
    if (inverted || check.as || /\$\{(as_|source|keytag)/.test(value))
      return [...this.people.keys()];
    if (/^(user|group)$/.test(key) && comparison === 'exact' && !wanted.includes(WHO))
      return this.byName.get(`${key} ${wanted}`) ?? [];
    const isPlain = !/^p(attern|cre)$/.test(comparison) || /^[\w^/]*<who>[\w/$]*$/.test(wanted);
    if (!isPersonKey(key) && !actual.includes(WHO) && wanted.includes(WHO) && isPlain)
      return indexesOf(this.needles, (needle) => actual.includes(needle));
    return [...this.people.keys()];
  }
}
