// Gives the names in a claim the meaning that they have in this scenario.
import { unique } from '../../lib/model/lists';
import { WHO, type Person } from '../../lib/model/question';
import {
  EVERYONE,
  itemsOf,
  parsePeople,
  parseRepositories,
  type NameSet,
} from '../../lib/model/sets';
import { namesToCreate, rosterOf } from '../../lib/model/sets-claim';
import {
  checkPeople,
  holdsPerson,
  repositoriesIn,
  SITE,
  stepName,
} from '../../lib/model/sets-members';
import type { Site } from '../../lib/model/site';
import { Broken } from '../errors';
import { ADMIN } from '../scenario/people';
import type { AclWorld } from '../world';
import { holdsSet } from './slots';
import { ADMIN_REPOSITORY, readStatement, type Statement } from './statement';

/** Whether the word `everyone` names a user: one whom this scenario introduces. */
export const isUser = (world: AclWorld, word: string): boolean =>
  word === 'everyone' && world.ledger.isIntroduced('user', word);

/** Puts the site's names in place of the steps' own. Gives all the people whom the claim may cover. */
export async function settleNames(
  world: AclWorld,
  site: Site,
  { claim }: Statement,
): Promise<Person[]> {
  const roster = rosterOf(site);
  const rename = (set: NameSet, text: string, name: string): number =>
    itemsOf(set)
      .filter((item) => item.text === text)
      .map((item) => Object.assign(item, { is: 'name', name })).length;

  rename(claim.repositories, ADMIN_REPOSITORY, world.server.adminRepository);
  const said = itemsOf(claim.people).map(({ text }) => text);
  if (isUser(world, 'everyone')) rename(claim.people, 'everyone', 'everyone');
  else if (said.includes('everyone') && site.people.some(({ name }) => name === 'everyone'))
    throw new Broken(
      `The site has a user called everyone. Write "${SITE}everyone" for that user, or "${EVERYONE}" for all its users.`,
    );
  if (!said.includes(ADMIN)) return roster;
  const admin = { ...(await world.model.person(ADMIN)), toCome: undefined };
  rename(claim.people, ADMIN, admin.name);
  return roster.some(({ name }) => name === admin.name) ? roster : [admin, ...roster];
}

/**
 * The rules are asked about one set of repositories and one of objects. For any further set, and for
 * a @group of users that something is done to, there is a statement for each member that exists.
 * Where the action would create the repository, there is one for each kind of free name.
 */
export async function eachMember(site: Site, statement: Statement): Promise<Statement[]> {
  const { action, words, claim, repositoryAt, objectAt } = statement;
  const [at] = [...action.slots.entries()].flatMap(([place, slot]) => {
    const text = String(words[place]);
    if (place === objectAt) return slot === 'user' && /(^| )(@|everyone\b)/.test(text) ? place : [];
    const isMany =
      holdsSet(slot, text.replaceAll(WHO, 'x')) || (slot === 'user' && text === 'everyone');
    return place !== repositoryAt && isMany ? place : [];
  });
  if (at === undefined) return [statement];
  const [slot, text] = [action.slots[at], words[at] as string];
  if (slot !== 'user' && slot !== 'repository')
    throw new Broken(`This action takes a single name where "${text}" stands.`);
  const names =
    slot === 'user'
      ? usersIn(parsePeople(text), site.people)
      : await repositoryNames(site, parseRepositories(text), action.creates?.includes(slot));
  const { people, inside, isExclusive, varied } = claim;
  const each = unique(names).map((name) => {
    const one = readStatement(
      { people, inside, isExclusive },
      { action, words: words.with(at, name) },
    );
    return eachMember(site, { ...one, claim: { ...one.claim, varied } });
  });
  return (await Promise.all(each)).flat();
}

async function repositoryNames(site: Site, set: NameSet, areNew = false): Promise<string[]> {
  const all = [...site.repositories, ...(areNew ? await namesToCreate(site, set) : [])];
  return repositoriesIn(set, all, [], areNew).map(({ name }) => name);
}

function usersIn(set: NameSet, people: Person[]): string[] {
  checkPeople(set, people, []);
  return people
    .filter((person) => holdsPerson(set, person))
    .map((person) => (person.name === 'everyone' ? `"${person.name}"` : stepName(person)));
}
