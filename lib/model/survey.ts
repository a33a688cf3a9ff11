// Asks a site about some people in some repositories, once for each combination of kinds.
import { split, traceOf } from './kinds';
import { cached, groupBy, unique } from './lists';
import { sourceOf, type Pattern } from './pattern';
import {
  WHO,
  type Action,
  type Person,
  type Question,
  type Repository,
  type Verdict,
} from './question';
import type { Site, Subject, Verb } from './site';

export interface Scope {
  people: Person[];
  repositories: Repository[];
  /** By default, all that the sites have. */
  verbs?: Verb[];
  /** Further patterns to split by, so that each kind lies wholly inside or outside a claim. */
  within?: Partial<Record<Subject, Pattern[]>>;
  /** Which actions to ask about. By default, all. */
  covers?: (action: Action) => boolean;
  door?: Action['door'];
}

/** What some people may do in one repository. The rules cannot tell them apart there. */
export interface Row {
  /** The one of them who was asked about. */
  person: Person;
  /** Rows that have the same patterns share this list. */
  actions: Action[];
  /** For each site, a verdict on each action. */
  verdicts: Verdict[][];
}

export interface RepositoryAccess {
  repository: Repository;
  rows: Row[];
  /** For each of the people, an index of `rows`. */
  rowOf: ArrayLike<number>;
}

export interface Access {
  people: Person[];
  repositories: RepositoryAccess[];
}

/** As much of a site as a survey needs. */
export type Surveyed = Pick<Site, 'verbs' | 'legal' | 'patterns' | 'likeness' | 'ask'>;

/** What examples are made of. */
const EXAMPLE_WORDS = 'master topic nightly commits test xx';

/** So many questions go to a site at a time. */
const BATCH = 20_000;

/** Several sites, such as two versions of one, get the same questions. Throws CannotBeWorkedOut. */
export async function survey(
  sites: Surveyed[],
  scope: Scope,
  onProgress?: (repositories: number) => void,
): Promise<Access> {
  const { people } = scope;
  const lists = new Map<string, Action[]>();
  const nameSets = new Map<string, number[][]>();
  const repositories: RepositoryAccess[] = [];
  let waiting: { row: Row; questions: Question[] }[] = [];
  let size = 0;

  async function flush(): Promise<void> {
    const questions = waiting.flatMap((one) => one.questions);
    for (const verdicts of await Promise.all(sites.map((site) => site.ask(questions)))) {
      let at = 0;
      for (const { row } of waiting)
        row.verdicts.push(verdicts.slice(at, (at += row.actions.length)));
    }
    [waiting, size] = [[], 0];
    onProgress?.(repositories.length);
  }

  for (const repository of scope.repositories) {
    const verbs =
      scope.verbs ??
      groupBy(
        sites.flatMap((site) => site.verbs(repository)),
        ({ name, subject }) => `${name} ${subject}`,
      ).map(([verb]) => verb);
    const subjects = unique(verbs.flatMap(({ subject }) => subject ?? []));
    const patternsOf = (person: Person): Pattern[][] =>
      subjects.map((subject) => [
        ...sites.flatMap((site) => site.patterns(person, repository, subject)),
        ...(scope.within?.[subject] ?? []),
      ]);

    // Where a pattern has a person's name in it, the other patterns may tell one name from another.
    const sets = sites.flatMap((site) => site.likeness(repository, people));
    const rough = partition(people.length, sets);
    const personal = rough.firsts
      .flatMap((first) => patternsOf(people[first] as Person))
      .filter((patterns) => patterns.some((pattern) => typeof pattern !== 'string'));
    const sources = unique(personal.flat().map((pattern) => sourceOf(pattern, SOMEBODY)));
    // An example that is meant for a whole row must not hold the name of one of them.
    const marksOf = ({ name }: Person): string =>
      EXAMPLE_WORDS.includes(name) ? name : traceOf(name, sources);
    const byName = (): number[][] => groupBy(people.keys(), (at) => marksOf(people[at] as Person));
    const { rowOf, firsts } =
      sources.length === 0
        ? rough
        : partition(people.length, [...sets, ...cached(nameSets, sources.join('\n'), byName)]);

    const rows = firsts.map((first): Row => {
      const person = people[first] as Person;
      const patterns = patternsOf(person);
      const who = patterns.flat().some((pattern) => typeof pattern !== 'string')
        ? person.name
        : undefined;
      const filled = patterns.map((some) => some.map((pattern) => sourceOf(pattern, person.name)));
      const actions = cached(lists, JSON.stringify([verbs, filled, who]), () =>
        verbs
          .flatMap(({ name, subject }): Action[] => {
            if (!subject) return [{ name, door: scope.door }];
            const { kinds } = split(
              (sites[0] as Surveyed).legal(subject),
              filled[subjects.indexOf(subject)] ?? [],
            );
            return kinds.map((kind) => ({
              name,
              [subject === 'ref' ? 'ref' : 'target']: asTemplate(kind.example, who),
              kind,
              door: scope.door,
            }));
          })
          .filter(scope.covers ?? Boolean),
      );
      const row = { person, actions, verdicts: [] };
      waiting.push({ row, questions: actions.map((action) => ({ person, repository, action })) });
      size += actions.length;
      return row;
    });
    repositories.push({ repository, rows, rowOf });
    if (size >= BATCH) await flush();
  }
  await flush();
  return { people, repositories };
}

/** A name that no rule is likely to have, for where any will do. */
export const SOMEBODY = 'whoever';

/** Puts WHO in place of a person's name. */
export const asTemplate = (text: string, who?: string): string =>
  who ? text.replaceAll(who, WHO) : text;

/** Sorts people into rows, by which of the sets they are in. `firsts` has one of each row. */
function partition(size: number, sets: number[][]): { rowOf: ArrayLike<number>; firsts: number[] } {
  const marks = new Uint32Array(size);
  let count = 1;
  for (const set of sets) {
    const splitFrom = new Map<number, number>();
    for (const person of set)
      marks[person] = cached(splitFrom, marks[person] as number, () => count++);
  }
  const [firsts, numbers]: [number[], number[]] = [[], []];
  const rowOf = size > 0xffff ? marks : new Uint16Array(size);
  for (let person = 0; person < size; person++)
    rowOf[person] = numbers[marks[person] as number] ??= firsts.push(person) - 1;
  return { rowOf, firsts };
}
