import type { IWorldOptions } from '@cucumber/cucumber';
import { AclWorld } from '../world';

const companions = new WeakMap<object, AclWorld>();
const ignore = (): Promise<void> => Promise.resolve();

/** The scenario's AclWorld: Cucumber's World itself, or one kept beside a project's own. */
export function aclWorld(world: object): AclWorld {
  if (world instanceof AclWorld) return world;
  if (!companions.has(world)) {
    const options = { attach: ignore, log: ignore, link: ignore, parameters: {}, ...world };
    companions.set(world, new AclWorld(options as IWorldOptions));
  }
  return companions.get(world) as AclWorld;
}
