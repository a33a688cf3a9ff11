// Runs rules on many requests at once, one bit for each. It only points to cases: each is then decided in earnest.
import type { Facts } from '../../../gitano/lace';
import type { Atom, Formula } from '../../../gitano/analysis/formula';
import { tryMatch } from '../../../gitano/analysis/situation';
import { keysOf } from '../../gitano/values';
import { cached } from '../../../model/lists';

export class Sieve {
  private readonly all: bigint;
  private readonly atoms = new Map<string, bigint>();
  /** For each key, a number for each request that is the same where the values are. */
  private readonly columns = new Map<string, { values: Uint32Array; count: number }>();

  constructor(private readonly requests: Facts[]) {
    this.all = (1n << BigInt(requests.length)) - 1n;
  }

  /** The requests for which a formula holds. */
  where(formula: Formula, done = new Map<Formula, bigint>()): bigint {
    const of = (part: Formula): bigint => cached(done, part, () => this.where(part, done));
    if (formula.kind === 'atom')
      return cached(this.atoms, formula.id, () => this.matching(formula));
    if (formula.kind === 'not') return this.all ^ of(formula.of);
    if (formula.kind === 'first')
      return formula.cases.reduceRight(
        (rest, { when, value }) => (value ? rest | of(when) : rest & ~of(when)),
        formula.otherwise ? this.all : 0n,
      );
    const parts = formula.parts.map(of);
    return formula.kind === 'all'
      ? parts.reduce((a, b) => a & b, this.all)
      : parts.reduce((a, b) => a | b, 0n);
  }

  private matching({ match }: Atom): bigint {
    const columns = keysOf(match).map((key) => this.columnOf(key));
    const known = new Map<number, number>();
    const digits = this.requests.map((request, index) => {
      const id = columns.reduce(
        (sum, { values, count }) => sum * count + (values[index] as number),
        0,
      );
      return cached(known, id, () => (tryMatch(match, request) ? 1 : 0));
    });
    return BigInt(`0b0${digits.reverse().join('')}`);
  }

  private columnOf(key: string): { values: Uint32Array; count: number } {
    return cached(this.columns, key, () => {
      const numbers = new Map<string, number>();
      const values = Uint32Array.from(this.requests, (request) =>
        cached(numbers, String(request[key]), () => numbers.size),
      );
      return { values, count: numbers.size };
    });
  }
}

/** The places of the bits that are set, lowest first. */
export function* placesOf(bits: bigint): Generator<number> {
  const digits = bits.toString(2);
  for (
    let at = digits.lastIndexOf('1');
    at >= 0;
    at = at === 0 ? -1 : digits.lastIndexOf('1', at - 1)
  )
    yield digits.length - 1 - at;
}
