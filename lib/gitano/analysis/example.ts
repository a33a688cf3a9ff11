// Turns a model into requests that could really be made.
import { unique } from '../../model/lists';
import { keysOf, type Facts } from '../lace/match';
import { orNone } from '../variables';
import { REF_OPERATIONS } from '../vocabulary';
import { isUnknown } from './formula';
import type { Situation } from './situation';
import { factsFrom, rootOf, valueFor, type Literal } from './values';

/**
 * Each key gets a value in turn, from the matches in which it is the last to have one. Where a match
 * relates two keys the turn matters, so the user is chosen first and then last. The caller must try
 * each request on the rules.
 */
export function* requestsFor(model: Literal[], situation: Situation): Generator<Facts> {
  const literals = model.filter(({ match }) => !isUnknown(match));
  const rootsOf = ({ match }: Literal): string[] => keysOf(match).map(rootOf);
  const hasRef = REF_OPERATIONS.includes(situation.facts.operation);
  const others = unique([
    'repository',
    ...literals.flatMap((one) => rootsOf(one).slice(1)),
    ...literals.flatMap(rootsOf),
    ...(hasRef ? ['ref'] : []),
    'group',
  ]).filter((root) => root !== 'user');

  for (const order of [
    ['user', ...others],
    [...others, 'user'],
  ]) {
    const roots = order.filter((root) => !situation.knows(root));
    const facts = { ...situation.facts };
    for (const [turn, root] of roots.entries()) {
      const later = roots.slice(turn + 1);
      const own = literals.filter(
        (one) => rootsOf(one).includes(root) && !rootsOf(one).some((key) => later.includes(key)),
      );
      // A key from which a later value is built needs a text, and its own name reads well.
      const isBuiltOn = literals.some(
        (one) => !own.includes(one) && rootsOf(one).slice(1).includes(root),
      );
      const value = orNone(() => valueFor(root, own, facts)) ?? valueFor(root, []) ?? '';
      const name = root === 'targetgroup' ? 'project-helpers' : (root.split('/').at(-1) as string);
      Object.assign(
        facts,
        factsFrom(root, value === '' && isBuiltOn && own.length === 0 ? name : value),
      );
    }
    yield facts;
  }
}
