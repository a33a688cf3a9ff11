// Changing a file by any push at all, to one ref or to whichever lets it in.
import type { Action, Question } from '../../lib/model/question';
import { byKind } from '../scenario/questions';
import type { AclWorld, Result } from '../world';
import { tryMove } from './one-move';
import { askAboutRefs } from './ref-updates';
import { decide, type Route } from './routes/decide';

export async function changeFile(
  world: AclWorld,
  who: string,
  path: string,
  name: string,
  ref?: string,
): Promise<Result> {
  if (world.people.isOutOfReach(who)) return askAboutRefs(world, who, name);
  const repository = world.ledger.own('repository', name);
  const plain = { words: '', to: { change: [path] } };

  async function ask(): Promise<Route[]> {
    const site = await world.site();
    const question = await world.model.question(who, {
      name: 'change-file',
      repository,
      target: path,
      value: ref,
    });
    // A site that tells pushes apart by more than their paths names each one.
    const pushes = site.ways(question).flatMap(({ through, ...way }): Question[] => {
      if (through?.move)
        return [{ ...question, action: { name: through.move, ref: through.ref, way } }];
      return ['fast-forward', 'create'].flatMap((move) =>
        byKind(site, { ...question, action: { name: move, ref, way: plain } }),
      );
    });
    await world.ruleReader.checkAny(pushes);
    const verdicts = await site.ask(pushes);
    return verdicts.map((verdict, at) => ({ action: pushes[at]?.action as Action, verdict }));
  }

  const attempt = (action: Action): Promise<Result> => tryMove(world, who, name, action);
  const everyday = { name: 'fast-forward', ref: ref ?? 'refs/heads/master', way: plain };
  return decide(world, { plain: () => attempt(everyday), ask, attempt });
}
