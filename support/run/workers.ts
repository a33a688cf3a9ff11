import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { loadConfiguration, loadSources } from '@cucumber/cucumber/api';
import { checkTarget } from './first-check';
import { DEFAULT_POLICY } from './policies';
import type { Settings } from './settings';
import { adminOf, targetFor } from './target';

/** A worker takes most of a second to start, which pays only when commands are mostly waiting. */
const SLOW_COMMAND_MS = 45;
const LIVE_WORKERS = 4;
/** On the sandbox a worker also starts a site of its own, which about this many scenarios repay. */
const SCENARIOS_FOR_A_WORKER = 10;
const LIBRARIES = ['ssh2', 'undici', 'chai'];

/**
 * How many workers to use unless `--parallel` says otherwise. `paths` are the features that the
 * configuration names. Throws Broken if the server is out of reach.
 */
export async function workersFor(settings: Settings, paths: string[] = []): Promise<number> {
  if (settings.address) return settings.exactNames ? 0 : workersForLiveServer();
  const [, program = '', ...args] = process.argv;
  if (!basename(program).startsWith('cucumber') || args.includes('--parallel')) return 0;
  return workersForSandbox(await countScenarios(args, paths));
}

export function workersForSandbox(scenarios: number, cores = availableParallelism()): number {
  const workers = Math.min(cores, Math.floor(scenarios / SCENARIOS_FOR_A_WORKER));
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

async function workersForLiveServer(): Promise<number> {
  const target = await targetFor(DEFAULT_POLICY);
  const admin = adminOf(target);
  // Loading these is most of start-up, and costs nothing while OpenSSH shakes hands.
  await Promise.all([
    admin.connect(),
    setImmediate().then(() => LIBRARIES.map((name): unknown => createRequire(__filename)(name))),
  ]);
  const isSlow = async (): Promise<boolean> => {
    const began = performance.now();
    await target.server.whoami(admin);
    return performance.now() - began > SLOW_COMMAND_MS;
  };
  const workers = target.server.suitsWorkers && (await isSlow()) ? LIVE_WORKERS : 0;
  // It overlaps the loading of the steps. The plugin waits for it, and reports a failure.
  checkTarget(target).catch(() => undefined);
  return workers;
}
