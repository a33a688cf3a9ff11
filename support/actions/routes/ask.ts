// Asks the model about every route: each kind of ref or target, in each way.
import type { Action, Question, Way } from '../../../lib/model/question';
import type { Site } from '../../../lib/model/site';
import { Broken } from '../../errors';
import { byKind } from '../../scenario/questions';
import type { AclWorld, Result } from '../../world';
import type { Route } from './decide';

/** `also` must be allowed as well, with the same login. */
export async function routesFor(
  world: AclWorld,
  question: Question,
  also: Question[] = [],
): Promise<Route[]> {
  const site = await world.site();
  const actions = byKind(site, question).flatMap((one) =>
    site
      .ways(one)
      .flatMap((way) => withMember(site, way))
      .map((way): Action => ({ ...one.action, way })),
  );
  const withLogin = (other: Question, { way }: Action): Question => ({
    ...other,
    action: { ...other.action, way: { words: '', as: way?.as, keyTag: way?.keyTag } },
  });
  const [verdicts = [], ...others] = await Promise.all([
    site.ask(actions.map((action) => ({ ...question, action }))),
    ...also.map((other) => site.ask(actions.map((action) => withLogin(other, action)))),
  ]);
  return actions.map((action, at) => {
    const all = [verdicts, ...others].flatMap((some) => some[at] ?? []);
    return { action, verdict: all.find(({ allowed }) => !allowed) ?? (all[0] as Route['verdict']) };
  });
}

/** Ahead of acting as a new member of a group, which cannot be tried, comes acting as one that it has. */
function withMember(site: Site, way: Way): Way[] {
  const newcomer = way.as && site.peopleToCome().find(({ name }) => name === way.as);
  if (!newcomer) return [way];
  const member = site.people.find(({ groups }) => groups.join() === newcomer.groups.join());
  const words = member && way.words.replace(newcomer.name, member.name);
  return words ? [{ ...way, as: member.name, words }, way] : [way];
}

/** A live server says what one of its users may do plainly, and nothing of their other routes. */
export async function checkOtherRoutes(
  who: string,
  result: Result,
  ask: () => Promise<Route[]>,
): Promise<Result> {
  if (result.outcome !== 'refused') return result;
  const open = (await ask()).find(
    ({ action: { way }, verdict }) => verdict.allowed && (way?.as || way?.keyTag),
  );
  if (!open) return result;
  throw new Broken(
    `The rules let ${who} do it ${open.action.way?.words} (${open.verdict.decidedBy}), which a live server cannot be asked about. Tag the scenario @sandbox to act as them.`,
  );
}
