// What may refuse a request that the rules allow, and is never run on a sandbox.
// There, engine/perl/Gitolite/Unrun.pm gives no verdict on such a request.

import { isMove, type ActionName } from '../../model/action';
import { doubting } from '../../model/checks';
import { all, any, FALSE, is, not, TRUE, truth, type Formula } from '../../model/logic/formula';
import type { Text } from '../../model/logic/variable';
import { ADMIN } from '../engine/home';
import type { Bearing } from './bearing';
import type { Conf } from './conf';
import { gate, type Gate } from './gate';
import { OTHER_SERVERS } from './names';

/** The keys that hand a push to a hook which may refuse it. */
const NAMES_HOOK = /^(gitolite-options\.hook\.pre-receive(\.|$)|receive\.procReceiveRefs$)/i;

/** For any request. A sandbox says the same by its `doubt`. */
export const triggerGates = ({ unknownTriggers }: Conf, user: Text): Gate[] =>
  user === ADMIN ? [] : unknownTriggers.map((name) => gate(doubting(TRUE, name)));

/** For a request by git. */
export function unrunGates(conf: Conf, bearing: Bearing, user: Text, request: ActionName): Gate[] {
  const isHooked = conf.hooked === 'named' ? bearing.has(NAMES_HOOK) : truth(conf.hooked === 'all');
  const doubts = {
    mirroring: isBarredByMirroring(conf, bearing, user, request),
    "the site's pre-receive hook": isMove(request) ? isHooked : FALSE,
  };
  return Object.entries(doubts).flatMap(([doubt, when]) =>
    when === FALSE ? [] : gate(doubting(when, doubt)),
  );
}

/** A mirrored repository is pushed to only on its master, and read only there and on its copies. Another server's key is no user's. */
function isBarredByMirroring(
  conf: Conf,
  bearing: Bearing,
  user: Text,
  request: ActionName,
): Formula {
  const { hostname } = conf.reading.rc;
  if (!hostname || !conf.hasFeature('Mirroring')) return FALSE;
  const masters = bearing.inForce(/^gitolite-options\.mirror\.master$/);
  const hosts = [...masters, ...bearing.inForce(/^gitolite-options\.mirror\.copies/)];
  const serving = (request === 'read' ? hosts : masters).filter(({ value }) =>
    value.split(/\s+/).includes(hostname),
  );
  return any(
    all(any(...hosts.map(({ when }) => when)), ...serving.map(({ when }) => not(when))),
    request === 'read' ? FALSE : is(user, OTHER_SERVERS),
  );
}
