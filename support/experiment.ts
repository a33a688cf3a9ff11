import type { AclWorld } from './world';

/** How `coverage` and `mutate` take part in scenarios that they run in their own process. */
export interface Experiment {
  before(world: AclWorld): Promise<void>;
  stepFailed(error: unknown): void;
  /** Called before cleanup. */
  after(world: AclWorld): Promise<void>;
}

export const laboratory: { experiment?: Experiment } = {};
