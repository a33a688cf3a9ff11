// Loaded ahead of the steps, so that a worker's ssh shakes hands with a live server while they load.
import { isDeepStrictEqual } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { AdminConnection } from '../ssh/admin-connection';
import type { Address } from '../ssh/route';
import { isWorker, scratchFolder } from './scratch';
import { readSettings } from './settings';

// A run is mostly child processes. V8's helper threads would take a tenth of its processor time from
// them, to optimise functions that seldom repay it, and to collect what little garbage there is.
// V8's flags change from one version to the next, and it complains of any that it does not know.
if (process.versions.node.startsWith('20.'))
  setFlagsFromString('--interrupt-budget=3000000 --no-parallel-scavenge');

/** Set once the run's first process has reached the server, which in a dry run it does not. */
export const REACHED = 'GITANO_ACL_REACHED';

const live = isWorker && process.env[REACHED] && readSettings().address;
const early = live ? new AdminConnection(live, scratchFolder()) : undefined;
early?.begin();

/** The administrator's connection to a server, which may be open already. */
export function connectionTo(address: Address): AdminConnection {
  return early && isDeepStrictEqual(early.address, address)
    ? early
    : new AdminConnection(address, scratchFolder());
}
