// Between the names that steps use and those of the site's model.

import { argumentsOf, type ActionName, type Sort } from '../../lib/model/action';
import type { Claim } from '../../lib/model/claim';
import { SITE, stepName } from '../../lib/model/people';
import { PUBLIC, type Person } from '../../lib/model/question';
import {
  EVERYONE,
  itemsOf,
  onlyName,
  setOfOne,
  type Item,
  type NameSet,
} from '../../lib/model/sets';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';
import { ADMIN } from '../scenario/actor';
import { ADMIN_REPOSITORY_WORD, userName } from '../scenario/names';
import type { AclWorld } from '../world';

/** Whether the word `everyone` names a user: one whom this scenario introduces. */
export const hasUserEveryone = (world: AclWorld): boolean =>
  world.ledger.isIntroduced('user', 'everyone');

/** Each set of a claim that holds users, groups or repositories. */
export function setsIn({ people, repositories, arguments: args }: Claim): [Kind, NameSet][] {
  const others = Object.values(args).flatMap(({ sort, set }): [Kind, NameSet][] =>
    isKind(sort) ? [[sort, set]] : [],
  );
  return [['user', people], ['repository', repositories], ...others];
}

export const isKind = (sort: Sort): sort is Kind =>
  sort === 'user' || sort === 'group' || sort === 'repository';

export const namesIn = (set: NameSet): string[] =>
  itemsOf(set).flatMap((item) => (item.is === 'name' ? item.name : []));

/** A step that names a user or a repository which the scenario made is about the scene as it stands. */
export const namesWhatWasMade = ({ ledger }: AclWorld, claim: Claim): boolean =>
  setsIn(claim).some(
    ([kind, set]) =>
      kind !== 'group' &&
      namesIn(set).some((name) => ['present', 'gone'].includes(ledger.stateOf(kind, name) ?? '')),
  );

/** The claim with the model's names in place of the words `admin`, `gitano-admin` and `site:NAME`. */
export async function inModelNames(world: AclWorld, claim: Claim): Promise<Claim> {
  const [site, admin] = await Promise.all([world.site(), world.target.adminName()]);
  const saysEveryone = itemsOf(claim.people).some(({ text }) => text === 'everyone');
  if (
    saysEveryone &&
    !hasUserEveryone(world) &&
    site.people.some(({ name }) => name === 'everyone')
  )
    throw new Broken(
      `The site has a user called everyone. Write "${SITE}everyone" for that user, or "${EVERYONE}" for all its users.`,
    );

  function nameFor(sort: Sort, item: Item): string | undefined {
    if (sort === 'user' && item.text === 'everyone')
      return hasUserEveryone(world) ? `${SITE}everyone` : undefined;
    if (item.is !== 'name') return undefined;
    if (sort === 'user') return item.name === ADMIN ? SITE + admin : item.name;
    return sort === 'repository' && item.name === ADMIN_REPOSITORY_WORD
      ? world.server.adminRepository
      : undefined;
  }

  const renamed = (sort: Sort, set: NameSet, spell = (name: string) => name): NameSet =>
    mapItems(set, (item) => {
      const name = nameFor(sort, item);
      return name
        ? { is: 'name', text: name === `${SITE}everyone` ? name : item.text, name: spell(name) }
        : item;
    });
  /** The suite's own account is never touched, unless a step names it. */
  const withoutAdmin = (sort: Sort, set: NameSet): NameSet =>
    sort === 'user' && onlyName(set) === undefined && !namesIn(set).includes(admin)
      ? { text: set.text, items: [{ is: 'set', text: set.text, set }], except: setOfOne(admin) }
      : set;
  const args = Object.entries(claim.arguments).map(([key, { sort, set }]) => [
    key,
    { sort, set: withoutAdmin(sort, renamed(sort, set, userName)) },
  ]);
  return {
    ...claim,
    people: renamed('user', claim.people),
    repositories: renamed('repository', claim.repositories),
    arguments: Object.fromEntries(args) as Claim['arguments'],
  };
}

function mapItems(set: NameSet, replace: (item: Item) => Item): NameSet {
  const inner = (item: Item): Item => {
    if (item.is === 'both') return { ...item, items: item.items.map(inner) };
    return item.is === 'set' ? { ...item, set: mapItems(item.set, replace) } : replace(item);
  };
  return {
    ...set,
    items: set.items.map(inner),
    except: set.except && mapItems(set.except, replace),
  };
}

/** Turns the model's names back into those of steps. */
export class StepNames {
  constructor(
    private readonly world: AclWorld,
    /** What the model calls whoever runs the suite. */
    private readonly admin: string,
  ) {}

  person(person: Person): string {
    return person.isPublic ? PUBLIC : this.of('user', person.name);
  }

  of(sort: Sort | undefined, name: string): string {
    const { server, ledger } = this.world;
    if (sort === 'repository' && name === server.adminRepository) return ADMIN_REPOSITORY_WORD;
    if (sort !== 'user') return name;
    if (name === this.admin) return ADMIN;
    return ledger.isIntroduced('user', name) ? name : stepName({ name, groups: [] });
  }

  /** An action or a request. */
  arguments<T extends { name: ActionName }>(action: T): T {
    const given = argumentsOf(action.name).flatMap(([key, sort]) => {
      const name: unknown = Reflect.get(action, key);
      return typeof name === 'string' ? [[key, this.of(sort, name)]] : [];
    });
    return { ...action, ...(Object.fromEntries(given) as object) };
  }
}
