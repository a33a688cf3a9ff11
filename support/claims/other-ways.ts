// Where the server answers for a step's own request, the rules still say what else could decide it.

import { hasRef } from '../../lib/model/action';
import type { Case, Claim } from '../../lib/model/claim';
import { judge } from '../../lib/model/judge';
import { uniqueBy } from '../../lib/model/lists';
import { personWords } from '../../lib/model/people';
import { Broken, quoting } from '../errors';
import { formOf } from './agreement';
import { hasServerGroups, isOwnRequest, supposesGroup, supposesMore } from './everyday';
import type { Inquiry } from './inquiry';

/**
 * For a body that is narrower than its effect. The server answers for the everyday way, so these are
 * the other ways by which the rules allow anything of the sort, and any refusal that a sandbox would miss.
 */
export async function besidesBody(inquiry: Inquiry): Promise<Case[]> {
  const { site, claim, options } = inquiry;
  const cases = otherWays(inquiry, await allowedCases(inquiry));
  const refusals =
    claim.can && hasServerGroups(inquiry) ? (await judge(site, claim, options)).against : [];
  return [...refusals.filter(supposesGroup), ...cases];
}

/** One of each form, of those that are more than the person's own request as things stand. */
export function otherWays(inquiry: Inquiry, allowed: Case[]): Case[] {
  const others = allowed.filter((one) =>
    inquiry.claim.can ? isByOtherLogin(one) : !isOwnRequest(one) || supposesMore(one),
  );
  return uniqueBy(others, (one) => formOf(inquiry, one) + one.steps[0]?.login.as?.name);
}

const isByOtherLogin = ({ steps: [step] }: Case): boolean =>
  Boolean(step?.login.as ?? step?.login.keyTag);

/** The cases that would go against the step if it said "can't". For a "can", only one request over ssh counts. */
export async function allowedCases({ site, claim, deed, options }: Inquiry): Promise<Case[]> {
  const scope = claim.scope === 'open' ? 'standing' : claim.scope;
  const opposite: Claim = claim.can
    ? { ...claim, can: false, door: claim.door ?? 'ssh', scope }
    : claim;
  // A body that pushes never forces or deletes.
  const isPush = deed.row.isNarrower && claim.action && hasRef(claim.action);
  const actions = isPush ? (['fast-forward', 'create'] as const) : [claim.action];
  const cases: Case[] = [];
  for (const action of actions) {
    const { against, openInDoubt } = await judge(site, { ...opposite, action }, options);
    cases.push(...against, ...openInDoubt);
  }
  return cases;
}

/** Throws Broken if the result of an attempt would turn on a group that only the server can fill. */
export async function checkNoGroupDecides(inquiry: Inquiry): Promise<void> {
  const { site, claim, options } = inquiry;
  const [refused] = (await judge(site, claim, options)).against;
  const allowed = refused && (await allowedCases(inquiry)).find(isOwnRequest);
  const supposing = allowed && [refused, allowed].find(supposesGroup);
  if (!supposing) return;
  const { question, verdict } = supposing;
  const headline = `The attempt has no verdict: ${personWords(question.person)} would be ${verdict.allowed ? 'allowed' : 'refused'}.`;
  throw new Broken(quoting(headline, ...site.notes));
}
