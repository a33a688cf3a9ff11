import type { Server } from '../clients/server';
import { Broken } from '../errors';
import type { Ssh } from '../ssh/ssh';
import type { Journal } from './journal';
import { describeLeftovers, removeAll } from './removal';
import { describe, type Resource } from './resource';

/** What has been created, or is about to be, and must be removed again. */
export class PendingRemovals {
  private readonly resources = new Map<string, Resource>();

  constructor(
    private readonly server: Server,
    private readonly journal?: Journal,
  ) {}

  add(resource: Resource): void {
    this.journal?.add(resource);
    this.resources.set(describe(resource), resource);
  }

  forget(resource: Resource): void {
    this.journal?.gone(resource);
    this.resources.delete(describe(resource));
  }

  /** Throws Broken with what remains. What `mayYetAppear` stays in the journal, even if it is absent now. */
  async remove(
    admin: Ssh,
    mayYetAppear: (resource: Resource) => boolean = () => false,
  ): Promise<void> {
    const resources = [...this.resources.values()];
    const leftovers = await removeAll(this.server, admin, resources);
    for (const resource of resources) {
      if (!leftovers.some((leftover) => leftover.resource === resource) && !mayYetAppear(resource))
        this.forget(resource);
    }
    if (leftovers.length > 0) {
      const cure = 'Run "npx gitano-acl sweep" with the same settings to try again.';
      throw new Broken(`Cleanup failed. ${cure}\n${describeLeftovers(leftovers)}`);
    }
  }
}
