// One ref of each kind that a site's rules tell apart.
import { groupBy, inWords, unique } from '../model/lists';
import { fillIn, MOVES, type Action } from './model';

export const MASTER = 'refs/heads/master';
export const BRANCH = 'refs/heads/topic';
export const TAG = 'refs/tags/nightly';
export const OTHER_REF = 'refs/notes/commits';

export const shortRef = (ref: string): string =>
  ref.replace(/^refs\/heads\//, '').replace(/^refs\/tags\//, 'tag ');

export const isRef = (ref: string): boolean =>
  /^refs(\/\w[\w.+@-]*){2,}$/.test(fillIn(ref, 'ann')) && !/\.\.|\.$|\.lock\b/.test(ref);

/** The four moves on each kind. `signature` is the same for refs that the rules treat alike. */
export function movesOn(named: string[], signature: (ref: string) => string): Action[] {
  const all = unique([MASTER, BRANCH, TAG, OTHER_REF, ...named.filter(isRef)]);
  return groupBy(all, signature).flatMap((alike) =>
    MOVES.map((name) => ({ name, ref: alike[0], alike })),
  );
}

/** Names some of the refs that these actions are about, such as `branches but master`. */
export function refWords(chosen: Action[], all: Action[]): string {
  const [inside, every] = [chosen, all].map((actions) =>
    unique(actions.flatMap(({ alike = [] }) => alike)),
  ) as [string[], string[]];
  const outside = every.filter((ref) => !inside.includes(ref));
  const but = (text: string, others: string): string => (others ? `${text} but ${others}` : text);
  function words(refs: string[], rest: string[]): string {
    const whole = Object.entries({ branches: BRANCH, tags: TAG }).filter(([, ref]) =>
      refs.includes(ref),
    );
    const isBeside = (ordinary: string) => (ref: string) =>
      ref.startsWith(ordinary.replace(/\w+$/, ''));
    return [
      ...refs.filter((ref) => !whole.some(([, ordinary]) => isBeside(ordinary)(ref))).map(shortRef),
      ...whole.map(([label, ordinary]) =>
        but(label, inWords(rest.filter(isBeside(ordinary)).map(shortRef), 'or')),
      ),
    ].join(', ');
  }
  return inside.includes(OTHER_REF)
    ? but('any ref', words(outside, inside))
    : words(inside, outside);
}
