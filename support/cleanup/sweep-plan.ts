// Decides what a sweep takes. Where there is a doubt, the thing stays and is named.
import { markedAt } from '../clients/mark';
import { readRefs } from '../clients/refs';
import type { Labelled, Server } from '../clients/server';
import type { Ssh } from '../ssh/ssh';
import type { RecordedRun } from './recorded-runs';
import { isPresent, type Leftover } from './removal';
import { describe, type Resource } from './resource';
import { isTestName } from './suffix';

export interface Sightings {
  /** The dead runs against this server. */
  dead: RecordedRun[];
  /** Those that are still going. With exact names, one may have taken a dead run's name. */
  going: RecordedRun[];
  /** All that the server has. */
  labelled: Labelled[];
  /** What was marked by this time is taken, with no journal. */
  cutoff?: number;
}

export interface SweepPlan {
  take: Resource[];
  spare: Leftover[];
  /** Recorded, and the server would not say whether it has them. */
  unknown: Leftover[];
}

export async function planSweep(
  server: Server,
  admin: Ssh,
  { dead, going, labelled, cutoff = -Infinity }: Sightings,
): Promise<SweepPlan> {
  const plan: SweepPlan = { take: [], spare: [], unknown: [] };
  const marks = new Map(labelled.map((one) => [describe(one), markedAt(one)]));
  const decided = new Set(going.flatMap((run) => run.resources.map(describe)));
  const isNew = (resource: Resource): boolean =>
    !decided.has(describe(resource)) && Boolean(decided.add(describe(resource)));

  /** A person may since have made something under an exact name. */
  async function isStillOurs(resource: Resource): Promise<boolean> {
    const { kind, name } = resource;
    if (kind === 'membership')
      return !plan.spare.some((spared) => describe(spared.resource) === `user ${name}`);
    if (isTestName(name) || marks.get(describe(resource))) return true;
    if (kind !== 'repository' || resource.marked) return false;
    // The run died between creating and marking, when the repository was still empty.
    const { outcome, refs } = await readRefs(server, admin, name);
    return outcome === 'allowed' && [...refs.keys()].every((ref) => ref.startsWith('refs/gitano/'));
  }

  for (const { header, resources } of dead) {
    for (const resource of resources.filter(isNew)) {
      try {
        if (!(await isPresent(server, admin, resource))) continue;
        if (header.version === 1 || (await isStillOurs(resource))) plan.take.push(resource);
        else plan.spare.push({ resource, why: 'a dead run used the name, but it has no mark' });
      } catch (error) {
        plan.unknown.push({ resource, why: (error as Error).message });
      }
    }
  }
  for (const { kind, name, label } of labelled.filter(isNew)) {
    const resource = { kind, name };
    const made = marks.get(describe(resource));
    if (made && made <= cutoff) plan.take.push(resource);
    else if (made) plan.spare.push({ resource, why: tooYoung(made) });
    else if (isTestName(name) || label.includes('gitano-acl test'))
      plan.spare.push({ resource, why: "it looks like a test's, but has no mark of its own" });
  }
  return plan;
}

function tooYoung(made: number): string {
  const minutes = Math.max(0, Math.floor((Date.now() - made) / 60_000));
  return `a run with no journal here made it ${minutes} min ago. If that run is over, use --older-than ${minutes}`;
}
