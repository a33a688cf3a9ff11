import type { Ruling } from '../../sandbox/site-copy';
import type { AclWorld } from '../../../support/world';
import type { Attempted, Job } from './messages';

/** In a table, these set their own scene, and leave nothing that another cell needs. */
const SELF_CONTAINED =
  /^(clone|read|start|(create|fast-forward|force-push|delete) (branch|tag|ref))\b/;

/** Follows a scenario's attempts, notes what each asks the rules, and spares those whose answer is known. */
export class AttemptLog {
  readonly attempts: Attempted[] = [];
  readonly rulings: { ruling: Ruling; attempt?: number; isExamined: boolean }[] = [];
  private seen = 0;
  private inTable = false;
  private isFresh = false;
  private isDoomed = false;

  constructor(
    private readonly world: AclWorld,
    known: Job['known'] = {},
  ) {
    const [attempt, examine] = [world.attempt.bind(world), world.examine.bind(world)];
    world.attempt = async (who, action, work, expected) => {
      await this.flush();
      // A table goes on past a wrong cell, but the scenario has failed by then.
      if (this.isDoomed && expected)
        return attempt(
          who,
          action,
          () => Promise.resolve({ outcome: expected, said: '' }),
          expected,
        );
      const answer = known[this.attempts.length];
      const entry: Attempted = {
        outcome: 'declined',
        said: '',
        worded: !expected,
        standsAlone: false,
      };
      const index = this.attempts.push(entry) - 1;
      try {
        const made = await attempt(
          who,
          action,
          answer ? () => Promise.resolve(answer) : work,
          expected,
        );
        const { outcome, said } = made;
        const standsAlone = outcome === 'refused' || (this.inTable && SELF_CONTAINED.test(action));
        Object.assign(entry, { outcome, said, standsAlone });
        this.isDoomed = this.inTable && expected !== undefined && outcome !== expected;
        this.isFresh = true;
        return made;
      } finally {
        await this.flush(index);
      }
    };
    world.examine = () => {
      const last = this.attempts.at(-1);
      if (last && !this.isFresh) last.worded = true;
      return examine();
    };
  }

  stepBegins(hasTable: boolean): void {
    [this.inTable, this.isFresh] = [hasTable, false];
  }

  /** Takes the rulings since the last call. */
  async flush(attempt?: number): Promise<void> {
    const { rules, target } = this.world;
    await rules.collect();
    for (const [repository, isOpen] of rules.surveyed) {
      const ruling = await target.sandbox?.publicRuling(repository, isOpen);
      if (ruling) rules.decisive.add(ruling);
    }
    for (const ruling of new Set([...rules.all.slice(this.seen), ...rules.decisive]))
      this.rulings.push({ ruling, attempt, isExamined: rules.decisive.has(ruling) });
    this.seen = rules.all.length;
    rules.decisive.clear();
    rules.surveyed.clear();
  }
}
