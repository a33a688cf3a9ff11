// What all the written features draw on: a site's areas, its rights, and the means to prove and word them.

import type { ActionName } from '../action';
import type { Claim } from '../claim';
import { CannotBeWorkedOut } from '../logic/language';
import type { Site } from '../site';
import { AreaNamer } from './area-names';
import { existingAreas, newAreas, type Area } from './areas';
import type { Right } from './kind-rows';
import { argumentsFor, deedOf, isUnproved, Proofs } from './proofs';
import { Rights } from './rights';

/** An action in the words that follow "can". Without a repository, they are for a row of a table. */
export type Wording = (
  action: { name: ActionName; isPlain?: boolean },
  where: { repository?: string; door?: Claim['door'] },
) => string;

const WITH_OWN_RULES = 'repositories with rules of their own';

export class Study {
  readonly rights: Rights;
  readonly proofs: Proofs;
  readonly namer: AreaNamer;
  readonly areas: Area[];
  /** A sentence for each thing that could not be proved, with the reason. */
  readonly leftOut = new Set<string>();

  constructor(
    readonly site: Site,
    private readonly wording: Wording,
    readonly onProgress: (words: string) => void = () => undefined,
    /** A repository that a scenario makes. It is then the only area, and a step about it is as things stand. */
    readonly made?: string,
  ) {
    this.rights = new Rights(site);
    this.proofs = new Proofs(site);
    const fresh = made ? undefined : this.attempt('new repositories', () => newAreas(site));
    const { areas = [], items = [] } = fresh ?? {};
    this.areas = [...existingAreas(site).filter(({ name }) => !made || name === made), ...areas];
    const hasOwn = site.repositories.some(({ rules }) => rules?.size);
    this.namer = new AreaNamer(site, {
      areas: this.areas,
      items: [...items, ...(hasOwn ? [WITH_OWN_RULES] : [])],
    });
  }

  /** A study of the site as some steps would leave it. */
  on(site: Site, made?: string): Study {
    return new Study(site, this.wording, this.onProgress, made);
  }

  /** What follows "can" in a step about this row. */
  words(right: Omit<Right, 'people'>, repository?: string): string {
    const action = { ...right.verb.action, ...argumentsFor(right) };
    const words = this.wording(action, { repository, door: deedOf(right).door });
    // "create user *" reads better than "create user any user".
    return words
      .replace('file any path', 'any file')
      .replace(/\b(user|group|repository) any \1\b/g, '$1 *');
  }

  /** Undefined if it cannot be worked out. `what` is then named among the things that are left out. */
  attempt<T>(what: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      return this.leaveOut(what, error);
    }
  }

  /** Throws the error again, unless it says that something cannot be proved. */
  leaveOut(what: string, error: unknown): undefined {
    if (!isUnproved(error)) throw error;
    const why = error instanceof CannotBeWorkedOut ? error.why : error.message.replace(/\.$/, '');
    this.leftOut.add(`Nothing is claimed of ${what}: ${why}.`);
    return undefined;
  }
}
