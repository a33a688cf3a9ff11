// Which cases can be tried on the target in hand.

import type { Case } from '../../lib/model/claim';
import type { Step } from '../../lib/model/question';
import type { Kind } from '../clients/server';
import { Broken } from '../errors';
import { ADMIN } from '../scenario/actor';
import { deedWords, howWords, nameWords } from './case-words';
import type { Inquiry } from './inquiry';
import { namesIn, setsIn } from './scenario-names';
import { accountsIn } from './staging';

export const isTriable = (inquiry: Inquiry, one: Case): boolean =>
  !one.verdicts.some(({ unrun }) => unrun) &&
  !isOfServersRef(inquiry, one) &&
  one.steps.every(
    ({ login: { door } }) => door === 'ssh' || 'url' in inquiry.world.target.doors[door],
  ) &&
  isReachable(inquiry, one);

/** It creates or deletes the ref that holds the site's rules, and no server can run without that ref. */
export const isOfServersRef = ({ site, single }: Inquiry, { steps, verdicts }: Case): boolean =>
  !single &&
  steps.some(
    ({ request, repository }, at) =>
      (request.name === 'create' || (request.name === 'delete' && verdicts[at]?.allowed)) &&
      request.ref === site.adminRef &&
      repository.name === site.adminRepository.name,
  );

/** Where nothing can be staged, the suite acts only as the scenario's users, and only on what the scenario made. */
function isReachable({ world, names, claim }: Inquiry, { steps }: Case): boolean {
  if (world.target.stage) return true;
  const named = setsIn(claim).flatMap(([, set]) => namesIn(set));
  const isOurs = (kind: Kind, name: string): boolean =>
    named.includes(name) || world.ledger.stateOf(kind, names.of(kind, name)) === 'present';
  const canLogIn = ({ person, login }: Step): boolean =>
    person.isPublic ??
    (names.person(person) === ADMIN
      ? !login.keyTag
      : world.ledger.stateOf('user', person.name) === 'present');
  return steps.every(canLogIn) && accountsIn(steps).every(([kind, name]) => isOurs(kind, name));
}

/** Throws Broken for a way that the rules open, and that a live server cannot be asked about. */
export function checkReachable(inquiry: Inquiry, one: Case): void {
  if (isReachable(inquiry, one) || !one.verdict.allowed) return;
  throw new Broken(
    `The rules let ${nameWords(inquiry, one.question.person)} ${deedWords(inquiry, one)} ${howWords(inquiry, one)} (${one.verdict.decidedBy}), which a live server cannot be asked about. Tag the scenario @sandbox, to try it on a private copy.`,
  );
}
