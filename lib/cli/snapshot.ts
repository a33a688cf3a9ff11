import { join } from 'node:path';
import type { Command } from 'commander';
import { requireKind } from '../../support/servers';
import { count, inWords } from '../model/lists';
import { SNAPSHOT_FILE, type Snapshot } from '../model/snapshot';
import { formatSnapshot } from '../model/snapshot-text';
import { snapshotFor } from '../sandbox/with-snapshot';
import { writeWhole } from '../system/files';
import { rulesetOption, subcommand, type RulesOptions } from './options';
import { note, print } from './output';
import { readServer } from './server';
import { checkoutIn } from './versions';

interface Options extends RulesOptions {
  script?: boolean;
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    'snapshot',
    `write what only the server knows to ${SNAPSHOT_FILE}; the server is only read`,
    'snapshot --script',
  )
    .addOption(rulesetOption())
    .option('--script', 'only print the script that ACL_SERVER_SHELL would be given')
    .action(snapshot);
}

async function snapshot({
  ruleset = process.env.ACL_RULESET ?? '.',
  script,
}: Options): Promise<void> {
  const folder = checkoutIn(ruleset);
  const kind = requireKind(folder);
  if (script) return print(kind.engine().script().trimEnd());
  const named = process.env.ACL_SNAPSHOT?.trim();
  if (named === 'none') throw new Error('ACL_SNAPSHOT is none, so there is no file to write.');
  const path = named || join(folder, SNAPSHOT_FILE);
  // The file that is there may be damaged, or not be there at all.
  process.env.ACL_SNAPSHOT = 'none';
  const { snapshot: taken } = await readServer(kind);
  writeWhole(path, formatSnapshot({ ...taken, rc: taken.rc ?? rcIn(path) }));
  const roles = taken.repositories.flatMap((one) => Object.values(one.roles ?? {}).flat());
  const parts = [
    count(taken.repositories.length, 'repository', 'repositories'),
    ...(kind.hasRoles ? [count(roles.length, 'role')] : []),
    ...(taken.groups
      ? [`${count(Object.keys(taken.groups).length, 'group')} from GROUPLIST_PGM`]
      : []),
  ];
  print(`wrote ${path}: ${inWords(parts)}`);
  for (const gap of taken.gaps ?? []) note(gap);
}

/** ssh does not show the rc file, so an earlier snapshot's facts are kept. */
function rcIn(path: string): Snapshot['rc'] {
  try {
    return snapshotFor(new Map(), { snapshotFile: path })?.rc;
  } catch {
    return undefined;
  }
}
