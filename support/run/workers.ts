import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { loadConfiguration, loadSources, type IConfiguration } from '@cucumber/cucumber/api';
import type { Pickle } from '@cucumber/messages';
import { checkTarget } from './first-check';
import { DEFAULT_POLICY } from './policies';
import type { Settings } from './settings';
import { adminOf, type Target } from './target';
import { targetFor } from './targets';

/** A worker takes most of a second to start, which about this many scenarios repay. */
const SCENARIOS_FOR_A_WORKER = 10;
/** Under `check`, most scenarios send nothing, and each worker would repeat the others' searches. */
const SEARCHES_FOR_A_WORKER = 50;
/** When commands take this long they are mostly waiting, and any scenario repays a worker. */
const SLOW_COMMAND_MS = 45;
/** Each worker builds a sandbox of its own, which for more repositories costs more than it saves. */
const MOST_REPOSITORIES = 500;
/** A live server has other work to do. */
const LIVE_WORKERS = 4;
const NEEDED_LATER = ['ssh2', 'undici', 'chai', '../plugin', '../world'];

export interface Workers {
  count: number;
  /** Where workers mostly wait, a long scenario that starts last holds up the whole run. */
  longestFirst?: boolean;
}

/**
 * How many workers to use unless `--parallel` says otherwise. Throws Broken if the server is out of reach.
 */
export async function workersFor(
  settings: Settings,
  { paths = [], order }: Partial<IConfiguration>,
): Promise<Workers> {
  const [, program = '', ...args] = process.argv;
  const isGiven = (flag: string): boolean => args.some((arg) => arg.split('=')[0] === flag);
  const isOurChoice = basename(program).startsWith('cucumber') && !isGiven('--parallel');
  const count = async (): Promise<number> => (isOurChoice ? countScenarios(args, paths) : 0);
  if (!settings.address) {
    const enough = settings.newLines ? SEARCHES_FOR_A_WORKER : SCENARIOS_FOR_A_WORKER;
    const workers = share(await count(), availableParallelism(), enough);
    return { count: workers > 0 && settings.ruleset && (await isLarge()) ? 0 : workers };
  }
  if (settings.exactNames) return { count: 0 };

  const target = await targetFor(DEFAULT_POLICY);
  // Counting and loading are most of start-up, and cost nothing while OpenSSH shakes hands.
  const [, scenarios] = await Promise.all([
    adminOf(target).connect(),
    setImmediate().then(() => {
      for (const name of NEEDED_LATER) createRequire(__filename)(name);
      return count();
    }),
  ]);
  const isWaiting = scenarios > 1 && target.server.suitsWorkers && (await isSlow(target));
  // These overlap the loading of the steps. The first check waits for them, and reports a failure.
  void checkTarget(target);
  target.model().catch(() => undefined);
  if (!isWaiting)
    return { count: share(scenarios, Math.min(LIVE_WORKERS, availableParallelism())) };
  return {
    count: share(scenarios, Math.min(LIVE_WORKERS, availableParallelism() + 1), 1),
    longestFirst: !order && !isGiven('--order'),
  };
}

/** Within each file, so that features still end one after another. */
export function longestFirst<T extends { pickle: Pickle }>(all: readonly T[]): T[] {
  const files = [...new Set(all.map(({ pickle }) => pickle.uri))];
  const place = ({ pickle }: T): number => files.indexOf(pickle.uri);
  return all.toSorted((a, b) => place(a) - place(b) || lengthOf(b.pickle) - lengthOf(a.pickle));
}

/** A step that says "can't" tries every way, which takes about as long as five others. */
const lengthOf = ({ steps }: Pickle): number =>
  steps.reduce((sum, { text }) => sum + (/n't |\bcan ?not /.test(text) ? 5 : 1), 0);

/** How many workers, up to `most`, would each get enough scenarios. One is no better than none. */
export function share(scenarios: number, most: number, enough = SCENARIOS_FOR_A_WORKER): number {
  const workers = Math.min(most, Math.floor(scenarios / enough));
  return workers > 1 ? workers : 0;
}

/** Cucumber wants the number of workers before it reads the features, so they are read here too. */
export async function countScenarios(args: string[], paths: string[]): Promise<number> {
  try {
    const { sources } = (await loadConfiguration({ file: false, provided: args })).runConfiguration;
    const { plan } = await loadSources(sources.paths.length > 0 ? sources : { ...sources, paths });
    return plan.length / Number(sources.shard?.split('/')[1] ?? 1);
  } catch {
    // The run itself meets the same fault, and reports it.
    return 0;
  }
}

/** The run needs this sandbox anyway. If it cannot be built, the first check says why. */
async function isLarge(): Promise<boolean> {
  const target = await targetFor(DEFAULT_POLICY).catch(() => undefined);
  return (target?.residents('repository').size ?? 0) > MOST_REPOSITORIES;
}

async function isSlow(target: Target): Promise<boolean> {
  const began = performance.now();
  await target.server.whoami(adminOf(target));
  return performance.now() - began > SLOW_COMMAND_MS;
}
