// Finds truth values for a formula's atoms that make it hold. It learns a clause from each dead
// end, and gives a value only to the atoms that the formula then rests on.

import { cached } from '../lists';
import type { Atom, Formula } from './formula';
import { CannotBeWorkedOut } from './language';

export interface Literal {
  atom: Atom;
  holds: boolean;
}

export const MOST_DEAD_ENDS = 20_000;

/** A part of the formula, as twice its number. One more is its negation. */
type Signed = number;
type Clause = Signed[];

const opposite = (signed: Signed): Signed => signed ^ 1;

export class Solver {
  private readonly parts: Formula[] = [];
  private readonly numbers = new Map<Formula, Signed>();
  private readonly children: Signed[][] = [];
  /** The clauses that have each signed part. */
  private readonly clauses: Clause[][] = [];
  private readonly isTrue: boolean[] = [];
  /** By part: how many guesses stood when it got its value, and the clause that forced it. */
  private readonly levels: number[] = [];
  private readonly reasons: (Clause | undefined)[] = [];
  private readonly trail: Signed[] = [];
  /** The length of the trail before each guess. */
  private readonly guesses: number[] = [];
  private followed = 0;
  private readonly goal: Signed;

  /** `isUsual` says which way to guess first. */
  constructor(
    goal: Formula,
    private readonly isUsual: (part: Formula) => boolean,
  ) {
    this.goal = this.number(goal);
    this.set(this.goal);
  }

  /**
   * Offers `examine` literals that are enough for the goal, until it gives back no objection. An
   * objection is some of them that cannot hold together. False if none are left to offer.
   */
  solve(examine: (literals: Literal[]) => Literal[] | undefined): boolean {
    for (let deadEnds = 0; deadEnds < MOST_DEAD_ENDS;) {
      let broken = this.follow();
      if (!broken) {
        const needed = this.needed();
        if (typeof needed === 'number') {
          this.guesses.push(this.trail.length);
          this.set(needed);
          continue;
        }
        broken = examine(needed)?.map(({ atom, holds }) => this.number(atom) + Number(holds));
        if (!broken) return true;
      }
      if (!this.learn(broken)) return false;
      deadEnds++;
    }
    throw new CannotBeWorkedOut(`the search met over ${MOST_DEAD_ENDS} dead ends`);
  }

  private number(part: Formula): Signed {
    if (part.kind === 'not') return opposite(this.number(part.parts[0]));
    return cached(this.numbers, part, () => {
      const children = part.kind === 'all' ? part.parts.map((one) => this.number(one)) : [];
      const own = 2 * (this.parts.push(part) - 1);
      this.children.push(children);
      for (const child of children) this.add([opposite(own), child]);
      if (part.kind === 'all') this.add([own, ...children.map(opposite)]);
      return own;
    });
  }

  private add(clause: Clause): void {
    for (const signed of clause) (this.clauses[signed] ??= []).push(clause);
  }

  private set(signed: Signed, reason?: Clause): void {
    this.isTrue[signed] = true;
    this.levels[signed >> 1] = this.guesses.length;
    this.reasons[signed >> 1] = reason;
    this.trail.push(signed);
  }

  /** Sets all that the clauses force. Gives a clause that can no longer hold, if there is one. */
  private follow(): Clause | undefined {
    while (this.followed < this.trail.length) {
      for (const clause of this.clauses[opposite(this.trail[this.followed++] as Signed)] ?? []) {
        const first = clause.findIndex((signed) => !this.isTrue[opposite(signed)]);
        if (first < 0) return clause;
        const last = clause.findLastIndex((signed) => !this.isTrue[opposite(signed)]);
        const only = clause[first] as Signed;
        if (first === last && !this.isTrue[only]) this.set(only, clause);
      }
    }
    return undefined;
  }

  /** The literals that the goal rests on or, if they are not enough yet, the next guess. */
  private needed(): Literal[] | Signed {
    const literals: Literal[] = [];
    const wanted = new Set([this.goal]);
    for (const signed of wanted) {
      const [part, children] = [this.parts[signed >> 1], this.children[signed >> 1] ?? []];
      if (part?.kind === 'atom') literals.push({ atom: part, holds: signed % 2 === 0 });
      else if (signed % 2 === 0) for (const child of children) wanted.add(child);
      else {
        const ways = children.map(opposite);
        const reason = ways.find((way) => this.isTrue[way]);
        if (reason === undefined) return this.likeliest(ways);
        wanted.add(reason);
      }
    }
    return literals;
  }

  private likeliest(ways: Signed[]): Signed {
    const left = ways.filter((way) => !this.isTrue[opposite(way)]);
    const usual = left.find(
      (way) => this.isUsual(this.parts[way >> 1] as Formula) === (way % 2 === 0),
    );
    return usual ?? (left[0] as Signed);
  }

  /** Takes back guesses until a new clause forces another way. False if no guess is to blame. */
  private learn(broken: Clause): boolean {
    const levelOf = (signed: Signed): number => this.levels[signed >> 1] as number;
    const highest = (some: Signed[]): number =>
      some.reduce((most, one) => Math.max(most, levelOf(one)), 0);
    const level = highest(broken);
    if (level === 0) return false;
    const clause = new Set(broken);
    let latest = [...clause].filter((signed) => levelOf(signed) === level).length;
    for (let at = this.trail.length - 1; latest > 1; at--) {
      const forced = this.trail[at] as Signed;
      if (!clause.delete(opposite(forced))) continue;
      latest--;
      for (const signed of this.reasons[forced >> 1] ?? []) {
        if (signed === forced || clause.has(signed)) continue;
        clause.add(signed);
        latest += Number(levelOf(signed) === level);
      }
    }
    const learnt = [...clause];
    const forced = learnt.find((signed) => levelOf(signed) === level) as Signed;
    const [length] = this.guesses.splice(highest(learnt.filter((signed) => signed !== forced)));
    for (const signed of this.trail.splice(length as number)) this.isTrue[signed] = false;
    this.followed = this.trail.length;
    this.add(learnt);
    this.set(forced, learnt);
    return true;
  }
}
