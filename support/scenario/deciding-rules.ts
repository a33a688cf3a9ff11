import { PUBLIC } from '../../lib/model/question';
import type { Ruling, Target } from '../run/target';

/** Finds the rule behind each attempt on a sandbox. A live server does not say. */
export class DecidingRules {
  /** Every question that the scenario has put to the rules. */
  readonly all: Ruling[] = [];
  /** Those that an attempt's outcome rests on, as opposed to those asked in passing. */
  readonly decisive = new Set<Ruling>();

  constructor(private readonly target: Target) {}

  /** The questions since this was last called. */
  async collect(): Promise<Ruling[]> {
    const rulings = await this.target.takeRulings();
    for (const ruling of rulings) this.all.push(ruling);
    return rulings;
  }

  /** For an attempt that began at the last `collect`. */
  async find(
    user: string | undefined,
    repository: string | undefined,
    allowed: boolean,
  ): Promise<Ruling | undefined> {
    const asked = (await this.collect()).filter(
      (ruling) => ruling.user === user && (!repository || ruling.repository === repository),
    );
    // git:// and cgit follow a ruling that was made when the repository last changed.
    const standing =
      asked.length === 0 &&
      user === PUBLIC &&
      repository &&
      (await this.target.publicRuling(repository, allowed));
    const fitting = (standing ? [standing] : asked).filter((ruling) => ruling.allowed === allowed);
    for (const ruling of fitting) this.decisive.add(ruling);
    return fitting.findLast(({ isBasicWrite }) => !isBasicWrite) ?? fitting.at(-1);
  }
}
