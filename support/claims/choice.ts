// Asks the rules about a claim, and chooses the cases that are to be tried.

import type { Case, Judgement } from '../../lib/model/claim';
import { everyCase } from '../../lib/model/every-case';
import { judge } from '../../lib/model/judge';
import { uniqueBy } from '../../lib/model/lists';
import { CannotBeWorkedOut } from '../../lib/model/logic/language';
import { isTestName } from '../cleanup/suffix';
import { formOf } from './agreement';
import { hasServerGroups, withEveryday } from './everyday';
import { isOfModel, type Inquiry } from './inquiry';
import { allowedCases, besidesBody, checkNoGroupDecides, otherWays } from './other-ways';
import { isTriable } from './triable';
import { withoutSteps } from './trial';

export interface Choice {
  /** In the order in which they are to be tried. */
  cases: Case[];
  /** The rules cannot answer for them, so each is tried and the server's word stands. */
  isServersWord: boolean;
  judgement?: Judgement;
  /** For a step that names single things: which of the cases is tried in the everyday way. */
  everyday?: Case;
  /** Why the search gave no cases. It counts only if the everyday way does not settle the step. */
  failure?: Error;
}

export async function choose(inquiry: Inquiry): Promise<Choice> {
  const { single } = inquiry;
  if (!single) return search(inquiry);
  if (!single.expected && hasServerGroups(inquiry)) await checkNoGroupDecides(inquiry);
  const found = await search(inquiry).catch((failure: unknown): Choice => {
    const mayHideRefusal = failure instanceof CannotBeWorkedOut && hasServerGroups(inquiry);
    if (!isOfModel(failure) || mayHideRefusal) throw failure;
    return { cases: [], isServersWord: true, failure };
  });
  return { ...found, ...(await withEveryday(inquiry, single, found.cases)) };
}

async function search(inquiry: Inquiry): Promise<Choice> {
  const { site, claim, options, deed, single } = inquiry;
  const { effect, isNarrower, needsClone } = deed.row;
  if (single && isNarrower) return { cases: await besidesBody(inquiry), isServersWord: true };
  const runsNarrowerBody = isNarrower && !needsClone;
  if (!effect || inquiry.asksEach || (runsNarrowerBody && claim.can)) return eachCase(inquiry);
  // The rules can rule a narrower body out, and only the server can let it in.
  const allowed = runsNarrowerBody ? await allowedCases(inquiry) : [];
  if (allowed.length > 0) {
    const each = await eachCase(inquiry);
    return { ...each, cases: [...each.cases, ...otherWays(inquiry, allowed)] };
  }

  const judgement = await judge(site, claim, options);
  const { against, bearingOut, doubts, openInDoubt } = judgement;
  if (against.length === 0 && doubts.length > 0) {
    const each = await eachCase(inquiry);
    return { ...each, cases: [...each.cases, ...openInDoubt] };
  }
  // What can be tried shows a fault best, and is the only thing that can check a form.
  const inOrder = (against.length > 0 ? against : bearingOut).toSorted(
    (a, b) => Number(isTriable(inquiry, b)) - Number(isTriable(inquiry, a)),
  );
  const cases = uniqueBy(inOrder, (one) => formOf(inquiry, one));
  return {
    cases: single && claim.can ? cases.slice(0, 1) : cases,
    isServersWord: false,
    judgement,
  };
}

async function eachCase({ site, claim, options, deed }: Inquiry): Promise<Choice> {
  const all = await everyCase(site, claim, options);
  const cases = all.filter(({ question: { person }, steps }) => {
    if (isTestName(person.name)) return false;
    // The others include the public, unless it has no way to do this.
    return !(person.isPublic && claim.isAboutOthers && (steps.length === 0 || !deed.row.effect));
  });
  // A way that would not make "can" true gives place to the everyday one.
  const plain = (one: Case): Case => (claim.can && one.isHollow ? withoutSteps(one) : one);
  return { cases: cases.map(plain), isServersWord: true };
}
