// How Lace rules decide one request, rule by rule.

import type { Explanation, Request } from '../model/explanation';
import { describedRequest } from './explain-request';
import { LaceError, type Decision, type Facts } from './lace';
import { formatFacts, formatTrace, formatVerdict } from './lace/format-trace';
import { readAdminRef } from './sandbox/checkout';
import { gateOf } from './site/operations';
import { compileSite, isRefKey, type Tree } from './vocabulary';

/** `own` are the files on the repository's admin ref. */
export function explain(
  site: Tree,
  request: Request,
  own: Tree | undefined = request.adminRef ? readAdminRef(request.adminRef) : undefined,
): Explanation {
  const rules = compileSite(site, own);
  const { facts, isAssumed, notes } = describedRequest(request, site, own);
  const looked = new Set<string>();
  const watched = (question: Facts): Facts =>
    new Proxy(question, {
      getOwnPropertyDescriptor(target, key) {
        if (key in target || question === facts) looked.add(String(key));
        return Reflect.getOwnPropertyDescriptor(target, key);
      },
    });

  const gate = gateOf(request.operation);
  const basic = Object.fromEntries(Object.entries(facts).filter(([key]) => !isRefKey(key)));
  let decision: Decision | undefined;
  try {
    for (const question of gate ? [{ ...basic, operation: gate }, facts] : [facts]) {
      decision = rules.decide(watched(question));
      if (decision.effect === 'allow' || question === facts) continue;
      notes.unshift(
        `This is the basic ${String(question.operation)}, which comes first. The rules are never asked about ${request.operation}.`,
      );
      break;
    }
  } catch (error) {
    if (!(error instanceof LaceError)) throw error;
    const { file, line, column, problem, message } = error;
    const result = {
      effect: 'error',
      reason: problem,
      rule: { file, line, column },
      facts,
    } as const;
    return { result, verdict: `refused by an error in the rules: ${message}`, trace: '', notes };
  }

  const last = decision as Decision;
  const assumed = Object.fromEntries(
    [...looked].filter(isAssumed).map((key) => [key, facts[key] ?? '']),
  );
  if (Object.keys(assumed).length > 0)
    notes.push(`Assumed ${formatFacts(assumed)}. Give others with --fact KEY=VALUE.`);
  if (!own && last.trace.some(({ text, failed }) => !failed && /^include\s+main\b/.test(text)))
    notes.push('Assumed that the repository has no rules of its own. Give them with --admin-ref.');
  return {
    result: { ...last, facts, assumed },
    verdict: formatVerdict(last),
    trace: formatTrace(last),
    notes,
  };
}
