// Every route to the effect of an action that is not a move of a ref: under `as`, with a key of
// another tag, and through the files that hold settings and accounts.
import { uniqueBy } from '../../../lib/model/lists';
import { NO_SUCH_ACTION, type Action, type Question } from '../../../lib/model/question';
import type { Asked } from '../../gherkin/declaration';
import { ADMIN, ANONYMOUS } from '../../scenario/people';
import type { AclWorld, Result } from '../../world';
import { set } from '../repositories';
import { checkOtherRoutes, routesFor } from './ask';
import { decide, type Route } from './decide';
import { pushThrough, readThrough } from './through';

export interface Doing {
  /** In the step's own names. */
  asked: Asked[];
  /** Does it by the usual command. */
  perform: (who: string) => Promise<Result>;
  onlyReads: boolean;
  /** It is narrower than what the model is asked, as a push of what a clone holds is. */
  isNarrower?: boolean;
}

export async function byEveryRoute(world: AclWorld, who: string, doing: Doing): Promise<Result> {
  const { people, ledger } = world;
  const { asked, perform } = doing;
  const isGone = ({ repository = '' }: Asked): boolean =>
    ledger.stateOf('repository', repository) === 'gone';
  // The public has its own entrances, and the rules have no say about a removed key or repository.
  if (who === ANONYMOUS || asked.some(({ door }) => door) || people.isRevoked(who))
    return perform(who);
  if (asked.some((one) => isGone(one) && one.name !== 'create-repository')) return perform(who);

  const ask = async (): Promise<Route[]> => {
    const routes = await routesOf(world, who, asked);
    if (doing.isNarrower) return otherLogins(routes);
    // On Gitolite the usual way is a push of the suite's own files, which the model does not know.
    const known = routes.filter(({ verdict }) => verdict !== NO_SUCH_ACTION);
    return known.some(({ action }) => !action.way?.through)
      ? known
      : [...otherLogins([]), ...known];
  };
  if (people.isOutOfReach(who)) return checkOtherRoutes(who, await perform(who), ask);
  return decide(world, { plain: () => perform(who), ask, attempt });

  async function attempt(action: Action): Promise<Result> {
    const { way } = action;
    const result = await people.loggingIn(who, way, () => {
      if (way?.setting)
        return set(world, who, asked[0]?.repository ?? '', way.setting.key, way.setting.value);
      if (!way?.through) return perform(who);
      return doing.onlyReads ? readThrough(world, who, way) : pushThrough(world, who, way);
    });
    // The push showed that they can. Later steps need the effect itself, which the admin brings about.
    if (
      way?.through &&
      result.outcome === 'allowed' &&
      !doing.onlyReads &&
      world.expected !== 'refused'
    )
      await perform(ADMIN);
    return { ...result, way: [way?.words, result.way].filter(Boolean).join(', ') || undefined };
  }
}

/** Asks the model about each kind and way of these. */
async function routesOf(world: AclWorld, who: string, asked: Asked[]): Promise<Route[]> {
  const routes = await Promise.all(
    asked.map(async (one) => {
      const [question, ...also] = await Promise.all(
        [one, ...(one.also ?? [])].map((each) =>
          world.model.spell(each).then((real) => world.model.question(who, real)),
        ),
      );
      return routesFor(world, question as Question, also);
    }),
  );
  return routes.flat();
}

/** The usual login, and each other by which anything of the sort is allowed. The server decides each. */
function otherLogins(routes: Route[]): Route[] {
  const open = routes.filter(({ verdict }) => verdict.allowed || verdict.doubt);
  const ways = open.flatMap(({ action: { way } }) => (way?.as || way?.keyTag ? [way] : []));
  const logins = uniqueBy(ways, ({ as, keyTag }) => `${as} ${keyTag}`).map(({ as, keyTag }) => ({
    words: [as && `as ${as}`, keyTag && `with a key tagged ${keyTag}`].filter(Boolean).join(', '),
    as,
    keyTag,
  }));
  return [{ words: '' }, ...logins].map((way) => ({
    action: { name: '', way },
    verdict: { allowed: true, decidedBy: '', doubt: 'what is sent' },
  }));
}
