import type { AclWorld } from './world';

/** How `coverage` and `mutate` take part in scenarios that they run in their own process. */
export interface Experiment {
  before(world: AclWorld): Promise<void>;
  stepFailed(error: unknown): void;
  /** Called before cleanup. */
  after(world: AclWorld): Promise<void>;
}

/** While it is open, Cucumber is run many times over: targets are kept, and reports left alone. */
export const laboratory: { isOpen: boolean; experiment?: Experiment } = { isOpen: false };
