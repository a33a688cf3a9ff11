import { all, any, not, unknown, type Formula } from './formula';
import type { Situation } from './situation';

export const ALWAYS = all();
export const NEVER = any();

/**
 * Gives a function that leaves of a formula only what the situation does not settle. Results that
 * are written alike are the same object, and a part that is shared is worked out once.
 * A list with more than `mostAtoms` atoms has its tail replaced by an unknown, which loses proofs
 * but makes no false one.
 */
export function simplifier(
  situation: Pick<Situation, 'valueOf'>,
  mostAtoms = Infinity,
): (formula: Formula) => Formula {
  const done = new Map<Formula, Formula>();
  const byKey = new Map<string, Formula>();
  const about = new Map<Formula, { id: number; atoms: number }>();
  const idsOf = (parts: Formula[]): string => parts.map((part) => about.get(part)?.id).join();
  const atomsIn = (parts: Formula[]): number =>
    parts.reduce((sum, part) => sum + (about.get(part)?.atoms ?? 0), 0);

  function unique(key: string, formula: Formula, atoms: number): Formula {
    const known = byKey.get(key);
    if (known) return known;
    byKey.set(key, formula);
    about.set(formula, { id: about.size, atoms });
    return formula;
  }

  function simplify(formula: Formula): Formula {
    if (formula.kind === 'atom') {
      const value = situation.valueOf(formula);
      return value === undefined ? unique(formula.id, formula, 1) : value ? ALWAYS : NEVER;
    }
    const result = done.get(formula) ?? combine(formula);
    done.set(formula, result);
    return result;
  }

  function combine(formula: Exclude<Formula, { kind: 'atom' }>): Formula {
    if (formula.kind === 'not') {
      const of = simplify(formula.of);
      if (of === ALWAYS || of === NEVER) return of === NEVER ? ALWAYS : NEVER;
      return unique(`not ${idsOf([of])}`, not(of), atomsIn([of]));
    }
    if (formula.kind === 'first') return first(formula);
    const [neutral, decisive] = formula.kind === 'all' ? [ALWAYS, NEVER] : [NEVER, ALWAYS];
    const open = new Set<Formula>();
    for (const part of formula.parts) {
      const simple = simplify(part);
      if (simple === decisive) return decisive;
      if (simple !== neutral) open.add(simple);
    }
    const parts = [...open];
    if (parts.length < 2) return parts[0] ?? neutral;
    const key = `${formula.kind} ${idsOf(parts)}`;
    if (atomsIn(parts) > mostAtoms) {
      const head = parts.slice(0, 4).filter((part) => atomsIn([part]) < 4);
      parts.splice(0, Infinity, ...head, simplify(unknown(`the rest of ${about.size}`)));
    }
    return unique(key, { kind: formula.kind, parts }, atomsIn(parts));
  }

  function first(formula: Extract<Formula, { kind: 'first' }>): Formula {
    const cases = [];
    let { otherwise } = formula;
    for (const { when, value } of formula.cases) {
      const open = simplify(when);
      if (open === ALWAYS) {
        otherwise = value;
        break;
      }
      if (open !== NEVER) cases.push({ when: open, value });
    }
    while (cases.at(-1)?.value === otherwise) cases.pop();
    if (cases.length === 0) return otherwise ? ALWAYS : NEVER;
    const whens = cases.map(({ when }) => when);
    const key = `first ${idsOf(whens)} ${cases.map(({ value }) => +value).join('')}`;
    return unique(key, { kind: 'first', cases, otherwise }, atomsIn(whens));
  }

  return simplify;
}
