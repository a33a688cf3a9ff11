// Starts a run's targets, and keeps each for later scenarios.

import { cached } from '../../lib/model/lists';
import { liveTarget } from './live-target';
import type { Policy } from './policies';
import { sandboxTarget } from './sandbox-target';
import { readSettings } from './settings';
import type { Target } from './target';

const started = new Map<string, Promise<Target>>();
let isKept = false;

/** The live server, or else a sandbox with this policy's rules. */
export function targetFor(policy: Policy): Promise<Target> {
  const settings = readSettings();
  const { address, ruleset = policy } = settings;
  return cached(started, address ? '' : ruleset, () =>
    address ? liveTarget(settings, address) : sandboxTarget(settings, policy),
  );
}

/** Keeps the targets open from one Cucumber run to the next, until the process exits. */
export function keepTargets(): void {
  isKept = true;
}

export async function closeTargets(): Promise<void> {
  if (isKept) return;
  const targets = await Promise.allSettled(started.values());
  started.clear();
  for (const target of targets) if (target.status === 'fulfilled') await target.value.close();
}
