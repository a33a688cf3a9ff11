// Defines an action that is tried by every route to its effect.
import { byEveryRoute } from '../support/actions/routes';
import type { Declaration } from '../support/gherkin/declaration';
import { action } from '../support/gherkin/define';
import type { AclWorld, Result } from '../support/world';

interface Routed extends Declaration {
  asks: NonNullable<Declaration['asks']>;
  /** It does less than its questions cover, so the model only says who else's login to try. */
  isNarrower?: boolean;
}

export function routed<Args extends unknown[]>(
  phrase: string,
  body: (world: AclWorld, who: string, ...args: Args) => Promise<Result>,
  declaration: Routed,
): void {
  const { asks, effect, isNarrower } = declaration;
  const perform = (world: AclWorld, who: string, ...args: Args): Promise<Result> =>
    byEveryRoute(world, who, {
      asked: asks(...(args as string[])),
      perform: (by) => body(world, by, ...args),
      onlyReads: effect === 'reads',
      isNarrower,
    });
  action(phrase, perform, declaration);
}
