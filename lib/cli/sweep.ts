import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { isGoing, recordedRuns, type RecordedRun } from '../../support/cleanup/recorded-runs';
import { describeLeftovers, removeAll, type Leftover } from '../../support/cleanup/removal';
import { describe, type Resource } from '../../support/cleanup/resource';
import { isTestName } from '../../support/cleanup/suffix';
import { planSweep } from '../../support/cleanup/sweep-plan';
import { markedAt } from '../../support/clients/mark';
import type { Labelled, NewLogin } from '../../support/clients/server';
import { HOW_TO_WRITE } from '../../support/errors';
import { DEFAULT_POLICY } from '../../support/run/policies';
import { SCRATCH_PREFIX } from '../../support/run/scratch';
import { readSettings } from '../../support/run/settings';
import { adminOf, hostKeyOf, newLogin, type Target } from '../../support/run/target';
import { closeTargets, targetFor } from '../../support/run/targets';
import { removeFolder } from '../system/folders';
import { subcommand } from './options';
import { FINDING, note, print } from './output';

interface Options {
  dryRun?: boolean;
  olderThan?: number;
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    'sweep',
    'remove what killed runs left on the server that GITHOST names',
    'sweep --older-than 60 --dry-run',
  )
    .option('--dry-run', 'only list what would be removed')
    .option(
      '--older-than <minutes>',
      'also remove what runs with no journal here have left, if it is this old',
      readMinutes,
    )
    .action((options: Options) => sweep(options).finally(closeTargets));
}

function readMinutes(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of minutes, such as 60.');
}

async function sweep({ dryRun = false, olderThan }: Options): Promise<void> {
  if (readSettings().readOnly && !dryRun)
    throw new Error(
      `The server is only read, so nothing can be removed. ${HOW_TO_WRITE}. To list what is left, add --dry-run.`,
    );
  const cutoff = olderThan === undefined ? undefined : Date.now() - olderThan * 60_000;
  const runs = recordedRuns(complain);
  const dead = runs.filter((run) => !isGoing(run, cutoff));
  for (const { header } of runs.filter((run) => !dead.includes(run)))
    print(`spared: the run of process ${header.pid} on ${header.host}, which may still be going`);
  const isAsked = dead.length > 0 || cutoff !== undefined;
  if (!readSettings().address) {
    const used = [...new Set(dead.map(({ header }) => header.server))].join(', ');
    if (isAsked)
      throw new Error(
        `Set GITHOST to the server to sweep.${used && ` Dead runs have used ${used}.`}`,
      );
    return print('Nothing to sweep on this machine. Set GITHOST to look on a server too.');
  }
  await sweepServer(await targetFor(DEFAULT_POLICY), dead, dryRun, cutoff).catch((error: Error) => {
    if (isAsked) throw error;
    note(`No dead run has a journal here, but the server could not be searched. ${error.message}`);
  });
}

async function sweepServer(
  target: Target,
  allDead: RecordedRun[],
  dryRun: boolean,
  cutoff: number | undefined,
): Promise<void> {
  const admin = adminOf(target);
  const hostKey = await hostKeyOf(target);
  const dead = allDead.filter(({ header }) => {
    const isSameKey = (header.hostKey ?? hostKey) === hostKey;
    if (header.server === target.identity && isSameKey) return true;
    const key = isSameKey ? '' : `, with the host key ${header.hostKey}`;
    print(`spared: a run against another server, ${header.server}${key}`);
    return false;
  });
  const labelled = await target.server.labels(admin);
  // Read the journals again, as runs that are going may have made more during the search.
  const going = recordedRuns(() => undefined).filter((run) => isGoing(run, cutoff));
  const isHere = ({ header }: RecordedRun): boolean =>
    header.server === target.identity || header.hostKey === hostKey;
  const sightings = { dead, going: going.filter(isHere), labelled, cutoff };
  const { take, spare, unknown } = await planSweep(target.server, admin, sightings);
  const stuck = [
    ...unknown,
    ...(dryRun ? [] : await removeWithTheirRepositories(target, take, labelled)),
  ];
  const isStuck = (resource: Resource): boolean =>
    stuck.some((leftover) => describe(leftover.resource) === describe(resource));

  for (const resource of take.filter((one) => !isStuck(one)))
    print(`${dryRun ? 'would remove' : 'removed'} ${describe(resource)}`);
  for (const { resource, why } of spare) print(`spared ${describe(resource)}: ${why}`);
  if (stuck.length > 0) {
    print(describeLeftovers(stuck));
    process.exitCode = FINDING;
  }
  if (take.length + spare.length + stuck.length === 0 && !process.exitCode)
    print(going.length > 0 ? 'Nothing else to sweep.' : 'Nothing to sweep.');
  for (const run of dead) if (!dryRun && !run.resources.some(isStuck)) discard(run, going);
}

/** Where only its creator can remove a repository, test users' own are found and added to `take`. */
async function removeWithTheirRepositories(
  target: Target,
  take: Resource[],
  labelled: Labelled[],
): Promise<Leftover[]> {
  const { server } = target;
  const admin = adminOf(target);
  const isTaken = (one: Resource): boolean =>
    take.some((other) => describe(other) === describe(one));
  const logins = new Map<string, NewLogin>();
  // A test user who was removed before their repository is given a key again, and then removed
  // again.
  for (const { creator: name } of labelled.filter(isTaken))
    if (name && isTestName(name) && !isTaken({ kind: 'user', name }))
      take.push({ kind: 'user', name });
  for (const { kind, name } of take) if (kind === 'user') logins.set(name, newLogin(target, name));
  try {
    for (const found of (await server.reclaim?.(admin, logins).catch(complainOf)) ?? []) {
      if (!isTaken(found) && (isTestName(found.creator ?? '') || markedAt(found))) take.push(found);
    }
    return await removeAll(server, admin, take);
  } finally {
    for (const { ssh } of logins.values()) await ssh.connection.close();
  }
}

function discard({ path, header: { scratch } }: RecordedRun, going: RecordedRun[]): void {
  rmSync(path, { force: true });
  const isShared = going.some(({ header }) => header.scratch === scratch);
  if (!isShared && basename(scratch).startsWith(SCRATCH_PREFIX)) removeFolder(scratch);
}

function complain(problem: string): void {
  note(problem);
  process.exitCode = FINDING;
}

const complainOf = ({ message }: Error): void =>
  complain(`Could not look for test users' own repositories. ${message}`);
