// A large site has many repositories whose rules are the same, or differ only in their maintainers'
// names. A claim that holds in one of them holds in the others with those names exchanged, so only
// the first is searched.

import { isMove, type ActionName } from './action';
import type { Case, Claim } from './claim';
import type { Extras } from './coverage';
import type { Summary } from './findings';
import { cached, uniqueBy } from './lists';
import { TRUE } from './logic/formula';
import { isVariable, type Open } from './logic/variable';
import { inRepositories } from './members';
import { anyone, personCalled, SITE } from './people';
import { PUBLIC, type Person, type Repository, type Scene } from './question';
import { itemsOf, patternsOf, type Item, type NameSet } from './sets';
import type { Site } from './site';

/** Only the repository's own rules bear on these, and on the moves of a ref. */
const IN_REPOSITORY: ActionName[] = [
  'read',
  'see',
  'start-push',
  'push',
  'merge',
  'rewrite',
  'change-file',
  'edit-file',
];

/** A repository in which a claim held, and the users who set it apart from its like. */
type Proved = Summary & { users: string[] };

const proved = new WeakMap<Site, Map<string, Proved>>();

export class LikeRepositories {
  private readonly known: Map<string, Proved>;
  /** The claim tells people apart only by their names and groups, and no name is part of a ref. */
  private readonly isPlain: boolean;
  /** What is found without its cases must not answer for a claim that is to be tried. */
  private readonly isBrief?: boolean;

  constructor(
    private readonly site: Site,
    private readonly claim: Claim,
    { people: others = [], isBrief }: Extras & { isBrief?: boolean },
  ) {
    this.isBrief = isBrief;
    const { action, people } = claim;
    this.known = cached(proved, site, () => new Map<string, Proved>());
    this.isPlain =
      action !== undefined &&
      (isMove(action) || IN_REPOSITORY.includes(action)) &&
      others.length === 0 &&
      itemsOf(people).every(({ is }) => is === 'name' || is === 'group' || is === 'all') &&
      Object.values(claim.arguments)
        .flatMap(({ set }) => patternsOf(set))
        .every(({ gaps }) => gaps.length === 0);
  }

  /**
   * What was found in a like repository, or else what `search` finds. That is kept for the next if it
   * `isClean`, with a case for each request and deciding rule.
   */
  summaryOf(
    repository: Open<Repository>,
    isOpen: boolean,
    search: () => Summary & { isClean: boolean },
  ): Summary & { isCarried?: true } {
    const like = this.likenessOf(repository, isOpen);
    const earlier = like && this.known.get(like.key);
    if (earlier) return { ...this.renamed(earlier, repository, like.users), isCarried: true };

    const { isClean, ...summary } = search();
    if (like && isClean) {
      const bearingOut = uniqueBy(summary.bearingOut, sortOf);
      this.known.set(like.key, { ...summary, bearingOut, users: like.users });
    }
    return summary;
  }

  /** In the names of this repository and its users. The verdicts are still the other's. */
  private renamed(earlier: Proved, repository: Open<Repository>, users: string[]): Summary {
    const others = exchange(earlier.users, users);
    const otherPerson = (person: Person): Person => {
      const name = others.get(person.name);
      if (name === undefined || person.isNew || person.isPublic) return person;
      const [other, { joined, groups }] = [personCalled(this.site, name), person];
      return joined ? { ...other, joined, groups } : other;
    };
    const moved = <T extends Scene>(scene: T): T => ({
      ...scene,
      person: otherPerson(scene.person),
      repository,
    });
    const bearingOut = earlier.bearingOut.map((one): Case => {
      const question = moved(one.question);
      return { ...one, question, people: [question.person], steps: one.steps.map(moved) };
    });
    const { accounts } = earlier.people;
    const renamed = others.size > 0 ? accounts.map((name) => others.get(name) ?? name) : accounts;
    return { ...earlier, people: { ...earlier.people, accounts: renamed }, bearingOut };
  }

  /** The key has the repository's rules and the claim, with a number in place of each of the users. */
  private likenessOf(
    repository: Open<Repository>,
    isOpen: boolean,
  ): { key: string; users: string[] } | undefined {
    const { site, claim } = this;
    if (!this.isPlain || repository.isNew || isVariable(repository.name)) return undefined;
    const likeness = site.likenessOf?.(repository as Repository);
    const scene = { person: anyone(site), repository };
    if (!likeness || inRepositories(site, claim.repositories, scene) !== TRUE) return undefined;

    const { form, users } = likeness;
    function placeOf(word: string): number | string {
      const at = word === PUBLIC ? -1 : users.indexOf(word.replace(SITE, ''));
      return at < 0 ? word : at;
    }
    const sets = Object.entries(claim.arguments).map(([key, { set }]) => [
      key,
      shapeOf(set, String),
    ]);
    const said = {
      ...claim,
      repositories: undefined,
      arguments: sets,
      people: shapeOf(claim.people, placeOf),
    };
    return { key: JSON.stringify([isOpen, this.isBrief, said]) + form, users };
  }
}

const sortOf = ({ steps, verdict }: Case): string =>
  JSON.stringify([steps.map(({ request, login }) => [request.name, login]), verdict]);

function shapeOf({ items, except }: NameSet, placeOf: (name: string) => unknown): unknown {
  const shape = (item: Item): unknown => {
    if (item.is === 'set') return shapeOf(item.set, placeOf);
    if (item.is === 'both') return item.items.map(shape);
    if (item.is === 'pattern') return [item.is, item.pattern.id];
    return [item.is, item.is === 'name' ? placeOf(item.name) : item.text];
  };
  return [items.map(shape), except && shapeOf(except, placeOf)];
}

/** Each of `from` becomes the one of `to` in the same place. Those whom that displaces take the names left free. */
function exchange(from: string[], to: string[]): Map<string, string> {
  const others = new Map(from.map((name, at) => [name, to[at] as string]));
  for (const displaced of to.filter((name) => !from.includes(name))) {
    let free = displaced;
    while (to.includes(free)) free = from[to.indexOf(free)] as string;
    others.set(displaced, free);
  }
  return new Map([...others].filter(([name, other]) => name !== other));
}
