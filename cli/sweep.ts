import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { describeLeftovers, isPresent, removeAll } from '../support/cleanup/removal';
import {
  describe,
  isRunning,
  journalPaths,
  readJournal,
  type Header,
  type Thing,
} from '../support/cleanup/journal';
import { DEFAULT_POLICY } from '../support/run/policies';
import { SCRATCH_PREFIX } from '../support/run/scratch';
import { readSettings } from '../support/run/settings';
import { adminOf, closeTargets, targetFor, type Target } from '../support/run/target';
import { subcommand } from './options';
import { FINDING, note, print } from './output';

interface Run {
  path: string;
  header: Header;
  things: Thing[];
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    'sweep',
    'remove what killed runs left on the server that GITHOST names',
    'sweep --dry-run',
  )
    .option('--dry-run', 'only list what would be removed')
    .action(({ dryRun }: { dryRun?: boolean }) => sweep(Boolean(dryRun)).finally(closeTargets));
}

async function sweep(dryRun: boolean): Promise<void> {
  const runs = readRuns();
  const going = runs.filter(({ header }) => isRunning(header));
  const dead = runs.filter((run) => !going.includes(run));
  for (const { header } of going)
    print(`spared: the run of process ${header.pid} on ${header.host}, which may still be going`);
  if (!readSettings().address && dead.length > 0) {
    throw new Error(
      `Set GITHOST to the server to sweep. Dead runs have used ${[...new Set(dead.map(({ header }) => header.server))].join(', ')}.`,
    );
  }
  let found = 0;
  for (const run of dead) {
    const target = await targetFor(DEFAULT_POLICY);
    if (run.header.server === target.identity) found += await sweepRun(target, run, going, dryRun);
    else print(`spared: a run against another server, ${run.header.server}`);
  }
  if (found === 0) print('Nothing to sweep.');
}

/** Gives how many things the run had left. */
async function sweepRun(
  target: Target,
  { path, header, things }: Run,
  going: Run[],
  dryRun: boolean,
): Promise<number> {
  const admin = adminOf(target);
  // With exact names, a run that is going may since have taken the same name.
  const inUse = going.flatMap((run) =>
    run.header.server === header.server ? run.things.map(describe) : [],
  );
  const left: Thing[] = [];
  for (const thing of things) {
    if (!inUse.includes(describe(thing)) && (await isPresent(target.server, admin, thing)))
      left.push(thing);
  }
  const stuck = dryRun ? [] : await removeAll(target.server, admin, left);
  for (const thing of left) {
    if (!stuck.some((leftover) => leftover.thing === thing))
      print(`${dryRun ? 'would remove' : 'removed'} ${describe(thing)}`);
  }
  if (stuck.length > 0) {
    print(describeLeftovers(stuck));
    process.exitCode = FINDING;
  } else if (!dryRun) {
    rmSync(path, { force: true });
    const isShared = going.some((run) => run.header.scratch === header.scratch);
    if (!isShared && basename(header.scratch).startsWith(SCRATCH_PREFIX))
      rmSync(header.scratch, { recursive: true, force: true });
  }
  return left.length;
}

function readRuns(): Run[] {
  return journalPaths().flatMap((path) => {
    try {
      return [{ path, ...readJournal(path) }];
    } catch (error) {
      // Its run has just finished.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
      note(`Cannot read ${path}, so it was left as it is: ${(error as Error).message}`);
      process.exitCode = FINDING;
      return [];
    }
  });
}
