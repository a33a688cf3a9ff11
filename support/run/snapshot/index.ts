// Takes a snapshot of a server. Nothing here changes it.

import { snapshotOf, type ServerFacts, type Snapshot } from '../../../lib/model/snapshot';
import { formatSnapshot, parseSnapshot } from '../../../lib/model/snapshot-text';
import { isTestName } from '../../cleanup/suffix';
import { Broken } from '../../errors';
import type { ServerKind } from '../../servers';
import type { Settings } from '../settings';
import { factsByShell } from './by-shell';

/** By ACL_SERVER_SHELL if that is set, and otherwise over the administrator's ssh. */
export async function takeSnapshot(
  kind: ServerKind,
  { serverShell, timeout }: Settings,
  overSsh: () => Promise<ServerFacts>,
): Promise<Snapshot> {
  const facts = await (serverShell ? factsByShell(kind, serverShell, timeout) : overSsh());
  const repositories = facts.repositories.filter(({ name }) => !isTestName(name));
  try {
    // What a server says is held to the same shape as a file.
    return parseSnapshot(formatSnapshot(snapshotOf(kind.name, { ...facts, repositories })));
  } catch (error) {
    throw new Broken(`The server's answer makes no snapshot: ${(error as Error).message}.`);
  }
}
