import type { Server } from '../clients/server';
import { Broken } from '../errors';
import type { Ssh } from '../ssh/ssh';
import { describe, type Journal, type Thing } from './journal';
import { describeLeftovers, removeAll } from './removal';

/** What has been created, or is about to be, and must be removed again. */
export class PendingRemovals {
  private readonly things = new Map<string, Thing>();

  constructor(
    private readonly server: Server,
    private readonly journal?: Journal,
  ) {}

  add(thing: Thing): void {
    this.journal?.add(thing);
    this.things.set(describe(thing), thing);
  }

  forget(thing: Thing): void {
    this.journal?.gone(thing);
    this.things.delete(describe(thing));
  }

  /** Throws Broken with what remains. What `mayYetAppear` stays in the journal, even if it is absent now. */
  async remove(admin: Ssh, mayYetAppear: (thing: Thing) => boolean = () => false): Promise<void> {
    const things = [...this.things.values()];
    const leftovers = await removeAll(this.server, admin, things);
    for (const thing of things) {
      if (!leftovers.some((leftover) => leftover.thing === thing) && !mayYetAppear(thing))
        this.forget(thing);
    }
    if (leftovers.length > 0) {
      const cure = 'Run "npx gitano-acl sweep" with the same settings to try again.';
      throw new Broken(`Cleanup failed. ${cure}\n${describeLeftovers(leftovers)}`);
    }
  }
}
