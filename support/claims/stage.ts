// Where a claim's cases are tried on a sandbox. What is to come is made here, and all is undone afterwards.
import { fillIn, WHO, type Person, type Question } from '../../lib/model/question';
import { isCreation } from '../../lib/model/sets-claim';
import { stepName } from '../../lib/model/sets-members';
import { provide } from '../actions/groups';
import { create } from '../actions/lifecycle';
import { set } from '../actions/repositories';
import { giveRole } from '../actions/roles';
import { ensure } from '../actions/scene';
import { inOnePush } from '../actions/set-up';
import { needed } from '../scenario/attempt';
import { ADMIN } from '../scenario/people';
import type { SiteCopy } from '../run/target';
import type { AclWorld } from '../world';
import { holdsSet } from './slots';
import type { Statement } from './statement';
import { tryCase, type Claimed } from './trial';

export class Stage {
  private restore?: () => Promise<void>;
  private aside?: AclWorld;

  /** `roster` has all those to come whom a case may need. */
  constructor(
    private readonly world: AclWorld,
    private readonly sandbox: SiteCopy,
    private readonly roster: Person[],
  ) {}

  async try(statement: Statement, one: Claimed): ReturnType<typeof tryCase> {
    this.restore ??= this.sandbox.checkpoint();
    const world = (this.aside ??= this.world.aside());
    const before = world.epoch;
    await this.prepare(world, statement, one);
    const isUntouched = world.epoch === before && statement.action.effect === 'reads';
    const tried = await tryCase(world, statement, one);
    if (!isUntouched) await this.clear();
    return tried;
  }

  /** Puts the sandbox back as the scenario had it. */
  async clear(): Promise<void> {
    if (!this.aside) return;
    await this.aside.people.close();
    this.aside = undefined;
    await this.restore?.();
  }

  private async prepare(world: AclWorld, statement: Statement, one: Question): Promise<void> {
    const { person, repository, action } = one;
    const fill = (text: string): string => fillIn(text, person.name);
    const { toCome, creator = WHO, settings = {}, roles = [] } = repository;
    const isMade = toCome && !isCreation(statement.claim);
    const maker = this.roster.find(({ name }) => name === fill(creator));

    await inOnePush(world, async () => {
      for (const who of new Set([person, ...(isMade && maker ? [maker] : [])]))
        if (who.toCome) await provide(world, who.name, who.joined ?? []);
      const slot = statement.action.slots[statement.objectAt];
      const isMeantToExist = !action.name.startsWith('create-');
      const words = statement.words[statement.objectAt] ?? '';
      if ((slot === 'user' || slot === 'group') && isMeantToExist && holdsSet(slot, words))
        await ensure(world, slot, fill(action.target ?? ''));
    });
    if (!isMade) return;

    const name = fill(repository.name);
    // Where a repository's settings say whose it is, the administrator can make it for anyone.
    const { hasCommands } = world.target.kind;
    const by = hasCommands || !maker ? ADMIN : stepName(maker);
    needed(await create(world, by, 'repository', name), `have ${by} create ${name}`);
    for (const [key, value] of Object.entries(settings)) {
      for (const item of [value].flat().filter(Boolean)) {
        if (key === 'project.owner') await ensure(world, 'user', fill(item));
        const place = Array.isArray(value) ? `${key}.*` : key;
        needed(await set(world, ADMIN, name, place, fill(item)), `set ${key} in ${name}`);
      }
    }
    for (const [role, member] of roles)
      needed(await giveRole(world, by, fill(member), role, name), `have ${by} give a role`);
  }
}
