// Where a claim's cases are tried on a sandbox. What is to come is made here, and all is undone afterwards.
import { MASTER } from '../../lib/gitano/vocabulary';
import { fillIn, PLAIN_FILE, WHO, type Person, type Question } from '../../lib/model/question';
import { isCreation } from '../../lib/model/sets-claim';
import { provide, setSubgroup } from '../actions/groups';
import { create, remove } from '../actions/lifecycle';
import { set } from '../actions/repositories';
import { ensure } from '../actions/scene';
import { inOnePush } from '../actions/set-up';
import { addFile } from '../actions/working-copies';
import { needed } from '../scenario/attempt';
import { ADMIN } from '../scenario/people';
import type { SiteCopy } from '../run/target';
import type { AclWorld } from '../world';
import { holdsSet } from './slots';
import { wordsFor, type Statement } from './statement';
import { tryCase, type Claimed } from './trial';

export class Stage {
  /** One for each trial that is not undone yet. */
  private readonly restorers: (() => Promise<void>)[] = [];
  private aside?: AclWorld;

  /** `roster` has all those to come whom a case may need. */
  constructor(
    private readonly world: AclWorld,
    private readonly sandbox: SiteCopy,
    private readonly roster: Person[],
  ) {}

  async try(statement: Statement, one: Claimed): ReturnType<typeof tryCase> {
    const name = fillIn(one.repository.name, one.person.name);
    const { asks, effect } = statement.action;
    const mayChangeRules =
      name === this.world.server.adminRepository &&
      effect !== 'reads' &&
      one.verdict?.allowed !== false &&
      (one.action.ref ?? MASTER) === MASTER;
    // A change to the rules may reach any repository, and so may a project's own action.
    const isConfined = asks && !mayChangeRules;
    this.restorers.push(this.sandbox.checkpoint(isConfined ? [name] : undefined));
    const world = (this.aside ??= this.world.aside());
    const before = world.epoch;
    await this.prepare(world, statement, one);
    const isUntouched = world.epoch === before && effect === 'reads';
    const tried = await tryCase(world, statement, one);
    if (!isUntouched) await this.clear();
    return tried;
  }

  /** Puts the sandbox back as the scenario had it. */
  async clear(): Promise<void> {
    if (!this.aside) return;
    await this.aside.people.close();
    this.aside = undefined;
    for (const restore of this.restorers.splice(0).reverse()) await restore();
  }

  private async prepare(world: AclWorld, statement: Statement, one: Claimed): Promise<void> {
    const { person, repository, action, verdict } = one;
    const isMade = repository.toCome && !isCreation(statement.claim);
    const called = (name?: string): Person | undefined =>
      this.roster.find((other) => other.name === name);
    const needsMaker = isMade && !this.sandbox.makeRepository;
    const maker = needsMaker ? called(fillIn(repository.creator ?? WHO, person.name)) : undefined;
    const slot = statement.action.slots[statement.objectAt];
    const isExample = slot && holdsSet(slot, statement.words[statement.objectAt] as string);
    const target =
      slot === 'user' && action.name !== 'create-user' ? called(action.target) : undefined;

    await inOnePush(world, async () => {
      for (const who of new Set([person, maker, called(verdict?.way?.as), target]))
        if (who?.toCome) await provide(world, who.name, who.joined ?? []);
      if (isExample && (slot === 'user' || slot === 'group') && !action.name.startsWith('create-'))
        await ensure(world, slot, fillIn(action.target ?? '', person.name));
    });
    await prepareValue(world, statement, one);
    if (isMade) await makeRepository(world, this.sandbox, one);
    // cgit lets nobody clone an empty repository.
    if (action.name === 'read' && action.door === 'http' && verdict?.way)
      await addFile(world, fillIn(repository.name, person.name), PLAIN_FILE);
  }
}

/** On the sandbox's disk. Where a repository's settings say whose it is, the administrator makes it and sets them. */
async function makeRepository(
  world: AclWorld,
  sandbox: SiteCopy,
  { person, repository }: Question,
): Promise<void> {
  const fill = (text: string): string => fillIn(text, person.name);
  const name = fill(repository.name);
  if (sandbox.makeRepository) {
    const { creator, roles } = repository;
    await sandbox.makeRepository({
      name,
      creator: creator && fill(creator),
      roles: roles?.map(([role, member]) => [role, fill(member)]),
    });
    world.ledger.adopt('repository', name);
    return world.changeScene();
  }
  needed(await create(world, ADMIN, 'repository', name), `have ${ADMIN} create ${name}`);
  const { settings = {} } = await world.model.repository(name);
  for (const [key, value] of Object.entries(repository.settings ?? {})) {
    for (const item of [value].flat().map(fill)) {
      if (settings[key] === item) continue;
      if (key === 'project.owner') await ensure(world, 'user', item);
      const place = Array.isArray(value) ? `${key}.*` : key;
      needed(await set(world, ADMIN, name, place, item), `set ${key} in ${name}`);
    }
  }
}

/** What is to be restored is buried first, and whoever is to be taken out of any group is put in it. */
async function prepareValue(world: AclWorld, statement: Statement, one: Question): Promise<void> {
  const { name, target = '' } = one.action;
  const [value = ''] = wordsFor(statement, one);
  if (['restore', 'purge'].includes(name) && !world.ledger.stateOf('repository', value)) {
    needed(await create(world, ADMIN, 'repository', value), `create repository ${value}`);
    needed(await remove(world, ADMIN, 'repository', value), `remove repository ${value}`);
  }
  if (!holdsSet('group', statement.words[statement.objectAt] ?? '')) return;
  if (name === 'remove-user-from-group') await provide(world, value, [target]);
  if (name === 'remove-group-from-group')
    needed(await setSubgroup(world, ADMIN, 'addgroup', value, target), `add ${value} to ${target}`);
}
