// Finds the people for whom each match holds. People who agree on every match get the same verdicts.
import { cached, groupBy, indexesOf } from '../../model/lists';
import { WHO, type Person, type Repository } from '../../model/question';
import { atomOf } from '../analysis/formula';
import { factsOf } from '../facts';
import { factOf, fill, keysOf, tryMatch, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { ADMIN_REPOSITORY, BYPASS, isActionKey, isCallerKey, isSiteKey } from '../vocabulary';
import type { GitanoSite } from './index';
import { callerOf, repositoryFor } from './requests';
import { involves, orNone, VARIABLES } from '../variables';

const ANYONE = { user: WHO, groups: [], source: 'ssh' };
const READ = { name: 'read' };

export class Crowd {
  private readonly byName = new Map<string, number[]>();
  private readonly known = new Map<string, number[][]>();
  /** What parts people in every repository. */
  private readonly always: number[][];

  constructor(
    private readonly site: GitanoSite,
    private readonly people: Person[],
  ) {
    people.forEach((person, index) => {
      const { user, groups } = callerOf(site, { person, action: READ }, { words: '' });
      const tags = person.isPublic ? [] : site.tagsOf(person);
      for (const [key, values] of Object.entries({ user: [user], group: groups, keytag: tags }))
        for (const value of values) cached(this.byName, `${key} ${value}`, () => []).push(index);
    });
    const { adminRepository } = site;
    const standing = (person: Person): string =>
      [person.isPublic, person.name === BYPASS, site.shutOut(person)?.decidedBy].join();
    const action = { name: 'create-repository' };
    const mayCreate = (person: Person): boolean =>
      site
        .namesToCome()
        .some((repository) => site.verdictOn({ person, repository, action }).allowed);
    const hasOwnSpaces = site.rules.matches.some((match) =>
      [VARIABLES.repository, VARIABLES.caller].every(({ keys }) => involves(match, keys)),
    );
    const unmade = { name: '' };
    this.always = [
      ...groupBy(people.keys(), (at) => standing(people[at] as Person)).slice(1),
      // A rename needs the right to create, and another key's rights need the right to add one.
      ...this.setsFor(unmade, 'createrepo', (key) => VARIABLES.repository.keys.test(key)),
      ...(hasOwnSpaces
        ? (orNone(() => [indexesOf(people, mayCreate)]) ?? people.map((_, at) => [at]))
        : []),
      ...this.setsFor(adminRepository, 'sshkey', () => false),
    ];
  }

  likeness(repository: Repository): number[][] {
    const { site } = this;
    const isSite = repository.name === ADMIN_REPOSITORY;
    const isUnknown = (key: string): boolean => isActionKey(key) || (isSite && isSiteKey(key));
    const sets = [...this.always, ...this.setsFor(repository, '', isUnknown)];
    // A repository to come may be one that only some can make.
    if (repository.toCome)
      sets.push(...this.setsFor({ name: repository.name }, 'createrepo', () => false, site.rules));
    return [...new Set(sets)].filter((set) => set.length > 0);
  }

  private setsFor(
    repository: Repository,
    operation: string,
    isUnknown: (key: string) => boolean,
    rules = this.site.rulesIn(repository),
  ): number[][] {
    const facts = factsOf({
      operation,
      caller: { ...ANYONE, actual: ANYONE },
      repository: repository.name,
      config: repository.settings,
    });
    // Where a name holds WHO, all that follows from the name may differ by person.
    const isPersonal = (key: string): boolean =>
      isCallerKey(key) ||
      (key.startsWith('repository') ? repository.name : String(factOf(facts, key))).includes(WHO);
    const { matches } = rules.open(facts, (key) => isUnknown(key) || isPersonal(key));
    return matches
      .filter((match) => keysOf(match).some(isPersonal))
      .flatMap((match) => {
        const keys = keysOf(match);
        const id =
          atomOf(match).id + JSON.stringify(keys.map((key) => isUnknown(key) || facts[key]));
        return cached(this.known, id, () => {
          const all = (kind: string): number[][] =>
            [...this.byName].filter(([key]) => key.startsWith(`${kind} `)).map(([, set]) => set);
          const own = keys.filter(isCallerKey);
          if (own.some((key) => key.startsWith('as_')) && own.some((key) => !key.startsWith('as_')))
            return all('user');
          if (keys.some((key) => key.endsWith('keytag')))
            return all(keys.length > 1 ? 'user' : 'keytag');
          // A person's own name in a pattern sets them apart only if another pattern may match it. A
          // survey sees to that for an action's subject.
          const argument = keys.find((key) => /^(value|member)$/.test(key) && isUnknown(key));
          if (argument && matches.filter((one) => keysOf(one).includes(argument)).length > 1)
            return all('user');
          if (keys.some(isUnknown))
            return keys.some((key) => /^(as_)?group$/.test(key)) ? all('group') : [];
          return [this.holders(match, repository, operation, facts)];
        });
      });
  }

  private holders(match: Match, repository: Repository, operation: string, facts: Facts): number[] {
    const { comparison, inverted } = match;
    const key = match.key.replace(/^as_/, '');
    const [actual, wanted] = [String(factOf(facts, match.key)), fill(match.value, facts)];
    const isPlain = !inverted && !/\$\{(as_)?source/.test(match.value);
    if (isPlain && /^(user|group)$/.test(key) && comparison === 'exact' && !wanted.includes(WHO))
      return this.byName.get(`${key} ${wanted}`) ?? [];
    // On a large site most of the work is saved here: a text can hold the names of only a few.
    const needsName =
      isPlain &&
      !isCallerKey(key) &&
      !actual.includes(WHO) &&
      wanted.includes(WHO) &&
      (!/^p(attern|cre)$/.test(comparison) || /^[\w^/]*<who>[\w/$]*$/.test(wanted));
    return indexesOf(this.people, (person) => {
      if (needsName && !actual.includes(person.name) && !/\W/.test(person.name)) return false;
      const caller = callerOf(this.site, { person, action: READ }, { words: '' });
      const { name, settings } = repositoryFor(repository, person.name);
      const request = {
        operation,
        caller: { ...caller, actual: caller },
        repository: name,
        config: settings,
      };
      return tryMatch(match, factsOf(request)) === true;
    });
  }
}
