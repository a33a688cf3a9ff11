import type { AclWorld } from './world';

/** How `coverage` and `mutate` take part in scenarios that they run in their own process. */
export interface Experiment {
  before(world: AclWorld): Promise<void>;
  /** Called before cleanup, with what failed the scenario if anything did. */
  after(world: AclWorld, error: unknown): Promise<void>;
}

export const laboratory: { experiment?: Experiment } = {};
