// Who may do what on the whole site, as plain data for the policy page. It comes from the model.
import { fold, type Rights } from '../../lib/model/fold';
import { cached } from '../../lib/model/lists';
import { THE_PUBLIC, WHO, type Person, type Repository } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { repositoriesToCome, surveyAround } from '../../lib/model/survey-site';

/** Someone who has rights: a real person, or a supposed one who stands for a group or for several. */
export interface Holder extends Pick<Person, 'name' | 'groups' | 'keys'> {
  sort: 'public' | 'anyone' | 'group' | 'groups' | 'person';
  /** The index of a holder whose rights are theirs too, wherever `own` has none. */
  like?: number;
  /** Indexes of `rights`, by the index of the repository. */
  own: Record<number, number>;
}

/** A repository, or a kind of them that is to come. */
export interface Place extends Pick<Repository, 'name' | 'groups' | 'toCome' | 'given'> {
  /** It is only supposed that a role has been given in it. */
  hasRoles?: true;
}

export interface Directory {
  holders: Holder[];
  places: Place[];
  /** The first is to have none. */
  rights: Rights[];
  notes: string[];
}

const NO_RIGHTS: Rights = { read: false, lines: [], also: [] };
/** So many repositories are surveyed at a time. */
const BATCH = 200;

/** `goOn` is called now and then, and may throw to give up. */
export async function directoryOf(site: Site, goOn = (): void => undefined): Promise<Directory> {
  const beyond = new Set<string>();
  const repositories = [...site.repositories, ...(await repositoriesToCome([site], beyond))];
  const { holders, people } = holdersOf(site);
  const rights = [NO_RIGHTS];
  const numbers = new Map<string, number>();
  const places: Place[] = [];

  for (let from = 0; from < repositories.length; from += BATCH) {
    goOn();
    const scope = { people, repositories: repositories.slice(from, from + BATCH) };
    const access = await surveyAround([site], scope, beyond);
    const indexes = new Map(
      access.repositories.map(({ repository }) => [
        repository,
        places.push(placeOf(repository)) - 1,
      ]),
    );
    for (const table of fold(access, true)) {
      const held = new Uint32Array(people.length);
      for (const one of table.rows) {
        const { read, startPush, lines, also } = one;
        const row = { read, startPush, lines, also };
        const number = isEmpty(row)
          ? 0
          : cached(numbers, JSON.stringify(row), () => rights.push(row) - 1);
        for (const at of one.people()) held[at] = number;
      }
      for (let at = 0; at < holders.length; at++) {
        const { name, like, own } = holders[at] as Holder;
        if (held[at] === (like === undefined ? 0 : held[like])) continue;
        // Who made a repository that is to come is only an example.
        for (const one of table.repositories)
          if (!one.toCome || one.creator !== name)
            own[indexes.get(one) as number] = held[at] as number;
      }
    }
  }
  return { holders, places, rights, notes: [...site.notes, ...beyond] };
}

const isEmpty = ({ read, startPush, lines, also }: Rights): boolean =>
  !read && !startPush && also.length === 0 && !lines.some(({ cells }) => cells.some(Boolean));

/** A label for the names that some words describe. */
const shortened = (words: string): string =>
  words
    .replace(/, except .*/, '')
    .replace(/^all repositories$/, 'any other')
    .replace(/repositories under (\S+)/g, '$1*')
    .replace(/repositories like |\[[^\]]+\](?=\*)/g, '');

const placeOf = ({ name, groups, toCome, given, roles }: Repository): Place => ({
  name: toCome ? shortened(toCome) : name,
  ...(groups?.length && { groups }),
  toCome,
  given: toCome && (given?.replaceAll(WHO, 'them') ?? 'new'),
  ...(toCome && roles?.length && { hasRoles: true }),
});

/** Each holder, and whom to ask about for them. A person is like one in the same groups whom no rule names. */
function holdersOf(site: Site): { holders: Holder[]; people: Person[] } {
  const holders: Holder[] = [];
  const people: Person[] = [];
  function add(person: Person, holder: Omit<Holder, 'own' | 'groups'>): number {
    people.push(person);
    return holders.push({ ...holder, groups: person.groups, own: {} }) - 1;
  }
  // The site's own newcomers have made some of the repositories that are to come.
  const supposed = (groups: string[], joined = groups): Person => ({
    name: `supposed${people.length}`,
    toCome: 'a new user',
    groups,
    joined,
  });
  add(THE_PUBLIC, { sort: 'public', name: 'The public' });
  const anyone = add(supposed([]), { sort: 'anyone', name: 'Anyone with an account' });
  const twins = new Map([['', anyone]]);
  const keyOf = (groups: string[]): string => groups.toSorted().join(' ');
  for (const { groups, joined = [] } of site.peopleToCome())
    if (joined.length === 1)
      twins.set(
        keyOf(groups),
        add(supposed(groups, joined), { sort: 'group', name: `@${joined[0]}`, like: anyone }),
      );
  for (const person of site.people) {
    const { name, groups, keys } = person;
    const like = cached(twins, keyOf(groups), () =>
      add(supposed(groups), { sort: 'groups', name: '', like: anyone }),
    );
    add(person, { sort: 'person', name, keys, like });
  }
  return { holders, people };
}
