// Finds the rows of a matrix that are the same in many plain repositories, without building the
// formulas of each. The formulas of the open repository are narrowed twice: by what is true of the
// person, and then by what is true of them in the repository. What is left names the row.

import { partition, setsApart } from './alike';
import { waysIn } from './cells';
import { cached, groupBy, unique } from './lists';
import {
  atomHolds,
  atomsOf,
  equal,
  FALSE,
  mapAtoms,
  substitute,
  TRUE,
  truth,
  variablesOf,
  type Atom,
  type Formula,
} from './logic/formula';
import { valueOf, type Open, type Text, type Values, type Variable } from './logic/variable';
import { mayChangeIn } from './own-steps';
import { anyone, groupsVariable, nameVariable, newcomerIn } from './people';
import type { PlainRepositories } from './plain-repositories';
import type { Person, Repository } from './question';
import type { Site } from './site';
import type { Verb } from './verbs';

/** What is left of a way's formulas. */
interface Remnant {
  when: Formula;
  allowed: Formula;
  provesCan: Formula;
  checks: Formula[][];
}

/** The formulas for all those of whom some atoms are known. */
class Narrowed {
  private static count = 0;
  readonly id = Narrowed.count++;
  readonly atoms: Atom[];
  private readonly children = new Map<string, Narrowed>();

  /** `ways` has a list for each verb. */
  constructor(private readonly ways: Remnant[][]) {
    const parts = ways
      .flat()
      .map(({ when, allowed, provesCan, checks }) => [when, allowed, provesCan, checks]);
    this.atoms = atomsOf(...parts.flat(3));
  }

  /** With these of its atoms replaced by their truth for the values. */
  given(atoms: Atom[], values: Values): Narrowed {
    const truths = new Map(atoms.map((atom) => [atom, atomHolds(atom, values)]));
    return cached(this.children, [...truths.values()].map(Number).join(''), () => {
      const narrow = (formula: Formula): Formula =>
        mapAtoms(formula, (atom) => (truths.has(atom) ? truth(truths.get(atom) === true) : atom));
      return new Narrowed(this.ways.map((some) => narrowWays(some, narrow)));
    });
  }
}

/** Leaves out the ways that will not be taken: those after one that is sure, and refused ones after the plainest. */
function narrowWays(ways: Remnant[], narrow: (formula: Formula) => Formula): Remnant[] {
  const kept: Remnant[] = [];
  for (const way of ways) {
    const allowed = narrow(way.allowed);
    if (allowed === FALSE && kept.some(({ when }) => when === TRUE)) continue;
    const checks = way.checks.map((check) => {
      const lines = check.map(narrow);
      return lines.slice(0, lines.indexOf(TRUE) + 1 || undefined);
    });
    const provesCan = narrow(way.provesCan);
    kept.push({ when: narrow(way.when), allowed, provesCan, checks });
    if (allowed === TRUE && provesCan === TRUE) break;
  }
  return kept;
}

export class RowKeys {
  /** Those of the open repository. */
  private readonly variables: Set<Variable>;
  /** Each person's formulas, once what is true of them anywhere is known. */
  private readonly narrowed: Narrowed[];
  private readonly sets: number[][];

  constructor(
    private readonly site: Site,
    private readonly people: Person[],
    private readonly plain: PlainRepositories,
    verbs: Verb[],
    withChains: boolean,
  ) {
    this.variables = new Set([...plain.values.values()][0]?.keys());
    function build(person: Open<Person>): Narrowed {
      const scene = { person, repository: plain.general };
      const mayChange = withChains ? mayChangeIn(site, scene) : FALSE;
      const ways = waysIn(site, scene, verbs, withChains).map((some) =>
        some.map(({ when, allowed, provesCan, checks }): Remnant => ({
          when,
          allowed,
          provesCan,
          checks: checks.flat().map((check) => check.map((line) => line.when)),
        })),
      );
      return new Narrowed([
        ...ways,
        [{ when: TRUE, allowed: mayChange, provesCan: TRUE, checks: [] }],
      ]);
    }
    const [general, usual] = [build(anyone(site)), site.traitsOf(newcomerIn(site, []))];
    const atoms = general.atoms.filter((atom) => this.isKnown(atom, false));
    this.narrowed = people.map((person) =>
      person.isPublic || site.traitsOf(person) !== usual
        ? build(person).given([], new Map())
        : general.given(atoms, this.valuesOf(person)),
    );
    this.sets = groupBy(people.keys(), (at) => this.narrowed[at]);
  }

  /** The atoms that may have a gap for a person's name. */
  get atoms(): Atom[] {
    return unique(this.narrowed).flatMap(({ atoms }) => atoms);
  }

  /** Sets that tell people apart there, and a key for each person. Two with one key, here or elsewhere, share a row. */
  in({ name }: Repository): { sets: number[][]; keyOf: (person: number) => string } {
    const { site, people } = this;
    const values = this.plain.values.get(name) as Values;
    const here = (atom: Atom): Formula =>
      substitute(atom, (one) => (this.isOfRepository(one) ? valueOf(one, values) : undefined));
    const known = (narrowed: Narrowed): Atom[] =>
      cached(this.knownAtoms, narrowed, () =>
        narrowed.atoms.filter((atom) => this.isKnown(atom, true)),
      );
    const rough = [
      ...this.sets,
      ...setsApart(site, people, unique(this.narrowed).flatMap(known).map(here)),
    ];
    const { rowOf, firsts } = partition(people.length, rough);

    const rows = firsts.map((first) => {
      const outer = this.narrowed[first] as Narrowed;
      const inner = outer.given(
        known(outer),
        new Map([...values, ...this.valuesOf(people[first] as Person)]),
      );
      // That a new name is not the repository's own is the same in all of them.
      const left = inner.atoms
        .filter((atom) => !isNewName(atom, this.plain.general.name))
        .map(here);
      const key = `${inner.id} ${left.map(({ id }) => id).join()}`;
      return cached(this.leftOver, key, () => {
        const sets = setsApart(site, people, left);
        return { id: this.leftOver.size, sets, rowOf: partition(people.length, sets).rowOf };
      });
    });
    const finer = rows.flatMap(({ sets }, row) =>
      sets.map((set) => set.filter((at) => rowOf[at] === row)),
    );
    return {
      sets: [...rough, ...finer],
      keyOf(person) {
        const row = rows[rowOf[person] as number];
        return `${row?.id} ${row?.rowOf[person]}`;
      },
    };
  }

  private readonly knownAtoms = new Map<Narrowed, Atom[]>();
  private readonly leftOver = new Map<
    string,
    { id: number; sets: number[][]; rowOf: ArrayLike<number> }
  >();

  private valuesOf({ name, groups, joined = [] }: Person): Values {
    return new Map<Variable, string | string[]>()
      .set(nameVariable(this.site), name)
      .set(groupsVariable(this.site), [...groups, ...joined]);
  }

  /** It is the open repository's, or a part of its name. */
  private isOfRepository(variable: Variable): boolean {
    const whole = variable.is === 'text' && variable.definition?.subject;
    return this.variables.has(whole || variable);
  }

  private isKnown(atom: Atom, inRepository: boolean): boolean {
    const ofPerson: Variable[] = [nameVariable(this.site), groupsVariable(this.site)];
    return variablesOf(atom).every(
      (one) => ofPerson.includes(one) || (inRepository && this.isOfRepository(one)),
    );
  }
}

const isNewName = (atom: Atom, name: Text): boolean =>
  variablesOf(atom).some((one) => one.isChoice && one.is === 'text' && equal(one, name) === atom);
