// The actions on a repository's contents.
import type { Facts } from '../../gitano/lace';
import { tryMatch } from '../../gitano/analysis/situation';
import { ADMIN_REF, isTreeKey } from '../../gitano/vocabulary';
import { isUsablePath } from '../lace-samples';
import type { Match } from '../../gitano/lace/syntax';
import { otherWays, PLAIN_WAY } from './ways';
import { unique } from '../../model/lists';
import { fillIn, type Action, type Move } from '../model';
import { movesOn } from '../refs';
import { SOMEBODY } from '../samples';
import { pushFacts } from './push-facts';
import type { Check, GitanoAction } from './requests';
import { keysOf, merged, valuesOf, type Values } from './values';

export const asking = (operation: string, more: Facts = {}): Check => ({
  facts: { operation, ...more },
});

export const READ: GitanoAction = { name: 'read', ways: [asking('read')] };
export const START_PUSH: GitanoAction = { name: 'start-push', ways: [asking('write')] };

/** Each move on one ref of each kind that these matches tell apart. */
export function pushActions(matches: Match[], facts: Facts): GitanoAction[] {
  const onRefs = matches.filter((match) => keysOf(match).includes('ref'));
  const signature = (ref: string): string =>
    onRefs
      .map((match) => tryMatch(match, { ...facts, user: SOMEBODY, ref: fillIn(ref, SOMEBODY) }))
      .join() + String(ref === ADMIN_REF);
  const { named } = valuesOf(matches, 'ref', 'fix', facts);
  return movesOn([ADMIN_REF, ...named], signature).map((move) => pushAction(move, matches));
}

/** As in a step, a move is allowed if some way of making it is. The plainest comes first. */
export function pushAction(action: Action, matches: Match[]): GitanoAction {
  const [move, ref] = [action.name as Move, action.ref ?? ''];
  const objects = ['tree', 'blob'].filter((type) =>
    matches.some(
      (match) =>
        match.key.endsWith('type') &&
        tryMatch({ ...match, inverted: false }, { [match.key]: type }),
    ),
  );
  const named = {
    paths: pathsIn(matches).named,
    objects,
    lookedAt: matches.flatMap(keysOf),
    refs: [],
    settings: [],
  };
  const ways = [PLAIN_WAY, ...otherWays(move, ref, named)];
  return {
    ...action,
    gates: START_PUSH.ways,
    ways: ways.map((way) => ({ facts: pushFacts(move, ref, way) })),
  };
}

/** The files that the rules speak of. */
export function pathsIn(matches: Match[]): Values {
  const found = unique(matches.map(({ key }) => key).filter(isTreeKey)).map((key) =>
    /kind\//.test(key)
      ? { named: [key.replace(/^treediff\/\w+\//, '')], odd: [] }
      : valuesOf(matches, key, 'file'),
  );
  return merged(found, isUsablePath);
}
