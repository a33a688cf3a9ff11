// Has real Gitolite answer for each call of access() that a request makes.

import { decisionOf } from '../../model/checks';
import { uniqueBy } from '../../model/lists';
import { TRUE } from '../../model/logic/formula';
import type { Scene, Step, Verdict } from '../../model/question';
import type { Check } from '../../model/site';
import type { Oracle } from '../engine/oracle';
import type { AccessCall } from '../engine/trace';
import type { Access } from './access';
import type { Conf } from './conf';
import { Gates } from './gates';
import { asGitPrints } from './names';

/** Gitolite's answer follows from the call and the rules that name the user, so all versions of a site share these. */
const answers = new Map<string, boolean>();

/** A repository that does not exist is supposed to, unless it is about to be created. */
export function accessCall(conf: Conf, { scene, perm, subject }: Access): AccessCall {
  const { person, repository } = scene as Scene;
  return {
    repository: repository.name,
    user: person.name,
    perm,
    ref: refOf(subject),
    groups: conf.members.groupsOf(person),
    ...(perm !== '^C' && {
      creator: repository.creator ?? '',
      roles: conf.members.roleLines(repository),
    }),
  };
}

function refOf(subject: Access['subject']): string {
  if (!subject) return 'any';
  if ('path' in subject) return subject.vref + asGitPrints(subject.path as string);
  return 'ref' in subject ? (subject.ref as string) : subject.printed;
}

function keyOf(conf: Conf, access: Access): string {
  const { scene } = access;
  const rules = conf.rules.rulesFor(scene).map(({ perm, refex, who }) => `${perm} ${refex} ${who}`);
  const bearing = conf.bearings.of(scene.repository);
  const options = ['deny-rules', 'CREATE_IS_C', 'DELETE_IS_D', 'MERGE_CHECK'].map(
    (name) => bearing.hasOption(name).id,
  );
  return [JSON.stringify(accessCall(conf, access)), ...options, ...rules].join('\n');
}

/** Without an `oracle`, as where Gitolite is not installed, the formulas answer alone. */
export async function confirmSteps(conf: Conf, steps: Step[], oracle?: Oracle): Promise<Verdict[]> {
  const all = steps.map((step) => {
    const gates = new Gates(conf, step).all().filter(({ applies }) => applies === TRUE);
    // Gitolite dies if it is asked about an illegal ref, so nothing is asked past such a refusal.
    const last = gates.findIndex(
      ({ access, check }) => !access && !decisionOf([check]).verdict.allowed,
    );
    return gates
      .slice(0, last + 1 || undefined)
      .map((gate) => ({ ...gate, key: gate.access && keyOf(conf, gate.access) }));
  });
  const missing = uniqueBy(all.flat(), ({ key }) => key).filter(
    ({ key }) => key && !answers.has(key),
  );
  const calls = missing.map(({ access }) => accessCall(conf, access as Access));
  for (const [at, { allowed }] of (oracle && calls.length > 0
    ? await oracle.ask(calls)
    : []
  ).entries())
    answers.set(missing[at]?.key ?? '', allowed);

  return all.map((gates) => {
    const checks = gates.map(({ check, key = '' }): Check => {
      const allowed = answers.get(key);
      const differs = allowed !== undefined && allowed !== decisionOf([check]).verdict.allowed;
      return differs
        ? [{ when: TRUE, verdict: { allowed, decidedBy: "Gitolite's access()" } }]
        : check;
    });
    return decisionOf(checks).verdict;
  });
}
