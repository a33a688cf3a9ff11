import { join } from 'node:path';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { requireKind, type ServerKind } from '../../support/servers';
import type { Command } from '../gitano/sandbox/commands/command';
import { count, inWords } from '../model/lists';
import { SNAPSHOT_FILE, snapshotOf, type Snapshot } from '../model/snapshot';
import { formatSnapshot } from '../model/snapshot-text';
import { snapshotFor } from '../sandbox/with-snapshot';
import { writeWhole } from '../system/files';
import { writeNew } from './describe';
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

/** For `init`. It records the rc file if it was given one, and says how to get the rest. */
export function offerSnapshot(kind: ServerKind): void {
  const { gitoliteRc } = readSettings(sandboxOnly(process.env));
  const facts = gitoliteRc && kind.engine().factsOfRc?.(gitoliteRc);
  if (facts) writeNew(SNAPSHOT_FILE, formatSnapshot(snapshotOf(kind.name, facts)));
  print(
    `\nOnly the server knows its repositories and who has been given what in them. To bring that in, set GITHOST or ACL_SERVER_SHELL, and run: npx gitano-acl snapshot`,
  );
}
