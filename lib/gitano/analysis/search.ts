// Searches for a request that makes a formula hold, one match at a time.
import { tryMatch } from '../lace/match';
import { mayBeList, type Atom, type Formula } from './formula';
import type { Situation } from './situation';
import { mayHold, type Literal } from './values';

/**
 * Looks for ways in which `goal` can hold, and offers each to `accept` until one is taken.
 * Gives `never` only with a proof, and `unknown` if `budget` branches ran out or no model was taken.
 */
export function search(
  goal: Formula,
  situation: Situation,
  budget: number,
  accept: (model: Literal[]) => boolean = () => true,
): 'found' | 'never' | 'unknown' {
  const chosen: (Atom & { value: boolean })[] = [];
  let proved = true;

  function valueOf(atom: Atom): boolean | undefined {
    const settled = situation.valueOf(atom);
    if (settled !== undefined) return settled;
    for (const { id, match, value } of chosen) {
      if (id === atom.id) return value;
      const isPinned = value && match.key === atom.match.key && match.comparison === 'exact';
      if (isPinned && !mayBeList(match.key) && !(match.value + atom.match.value).includes('${'))
        return tryMatch(atom.match, { [match.key]: match.value });
    }
    return undefined;
  }

  function branch(): boolean {
    const open = evaluate(goal, valueOf);
    if (open === false) return false;
    // This guess often ends the search, and with the plainest example.
    const guessed = new Map<string, (typeof chosen)[number]>();
    const guess = (atom: Atom): boolean => {
      guessed.set(atom.id, { ...atom, value: usually(atom) });
      return usually(atom);
    };
    if (open === true || evaluate(goal, (atom) => valueOf(atom) ?? guess(atom)) === true) {
      const model = [...chosen, ...guessed.values()];
      if (mayHold(model, situation.possible)) {
        proved = false;
        if (accept(model)) return true;
      }
    }
    if (open === true) return false;
    if (--budget < 0 || chosen.length > 500) return (proved = false);
    return [usually(open), !usually(open)].some((value) => {
      chosen.push({ ...open, value });
      const found = mayHold(chosen, situation.possible) && branch();
      chosen.pop();
      return found;
    });
  }

  if (branch()) return 'found';
  return proved ? 'never' : 'unknown';
}

/** Most matches miss most requests, and most keys are empty. */
const usually = ({ match }: Atom): boolean => match.value === '' && !match.inverted;

/** The formula's value or, if that is still open, an atom on which it depends. */
function evaluate(formula: Formula, valueOf: (atom: Atom) => boolean | undefined): boolean | Atom {
  const done = new Map<Formula, boolean | Atom>();

  function visit(part: Formula): boolean | Atom {
    if (part.kind === 'atom') return valueOf(part) ?? part;
    let result = done.get(part);
    if (result === undefined) done.set(part, (result = combine(part)));
    return result;
  }

  function combine(part: Exclude<Formula, Atom>): boolean | Atom {
    if (part.kind === 'not') {
      const inner = visit(part.of);
      return typeof inner === 'boolean' ? !inner : inner;
    }
    let open: Atom | undefined;
    if (part.kind === 'first') {
      const possible = new Set<boolean>();
      for (const { when, value } of [...part.cases, { when: undefined, value: part.otherwise }]) {
        const holds = when ? visit(when) : true;
        if (holds !== false) possible.add(value);
        if (holds === true) break;
        if (holds) open ??= holds;
      }
      return possible.size === 1 ? possible.has(true) : (open as Atom);
    }
    const decisive = part.kind === 'any';
    for (const inner of part.parts) {
      const value = visit(inner);
      if (value === decisive) return decisive;
      if (typeof value !== 'boolean') open ??= value;
    }
    return open ?? !decisive;
  }

  return visit(formula);
}
