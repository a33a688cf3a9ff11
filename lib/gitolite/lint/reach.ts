// The checks that depend on which rule Gitolite says decides.
import { expand, type RuleLine } from '../conf/statements';
import { findingAt } from './lines';
import { regexOf, type SiteConf } from '../../old/gitolite/site-conf';
import type { Finding } from '../../model/finding';
import type { Place } from '../engine/oracle';
import type { Surveyed } from '../../old/gitolite/survey';

const at = (rule?: Pick<Place, 'file' | 'line'>): string => `${rule?.file}:${rule?.line}`;

export function lintReach(conf: SiteConf, answers: Surveyed[]): Finding[] {
  const about = new Map<RuleLine, Surveyed[]>();
  const speaksOf = new Map(conf.rules.map((rule) => [rule, subjectOf(conf, rule)]));
  for (const answer of answers) {
    for (const rule of answer.visit.rules)
      if (speaksOf.get(rule)?.(answer) && !about.get(rule)?.push(answer)) about.set(rule, [answer]);
  }
  // A macro's line stands for many rules.
  const seen = new Set<string>();
  const isShared = new Set(
    conf.rules.map(at).filter((place) => seen.size === seen.add(place).size),
  );
  return [...about].flatMap(([rule, own]) =>
    isShared.has(at(rule))
      ? []
      : [hidden(conf, rule, own) ?? [], denyRead(conf, rule, own) ?? []].flat(),
  );
}

/** Whether a question is one that the rule was written for. */
function subjectOf(conf: SiteConf, rule: RuleLine): (answer: Surveyed) => boolean {
  const names = new Set(expand(rule.users, conf.groups));
  const refexes = conf.refexesOf(rule);
  const regexes = new Map<string, (RegExp | undefined)[]>();
  return ({ visit: { user, role = '', creator }, question: { perm, ref } }) => {
    if (![user, role, '@all', creator === user ? 'CREATOR' : ''].some((name) => names.has(name)))
      return false;
    if (perm === '^C' || rule.perm === 'C') return perm === '^C' && rule.perm === 'C';
    if (perm === 'R')
      return rule.perm === 'R' || refexes.every((refex) => /^refs\/(\.\*)?$/.test(refex));
    if (rule.perm === 'R' || ref === 'any') return false;
    if (refexes.length === 0) return ref.startsWith('refs/');
    if (!regexes.has(user))
      regexes.set(
        user,
        refexes.map((refex) => regexOf(`^${refex.replace('/USER/', () => `/${user}/`)}`)),
      );
    return regexes.get(user)?.some((regex) => regex?.test(ref)) === true;
  };
}

function hidden(conf: SiteConf, rule: RuleLine, own: Surveyed[]): Finding | undefined {
  const isDeny = rule.perm === '-';
  const passes = ({ verdict }: Surveyed): boolean =>
    verdict.steps.some((step) => at(step) === at(rule));
  const decides = ({ verdict }: Surveyed): boolean => at(verdict.rule) === at(rule);
  const pushes = own.filter(({ question }) => question.ref !== 'any');
  let asked = /^[RC]$/.test(rule.perm) || pushes.length === 0 ? own : pushes;
  if (isDeny && own.some((one) => one.question.perm === 'R' && decides(one))) return undefined;
  // A deny may stand after an RW to keep a later RW+ from the same refs. If there is none, it came too late.
  const canRewindLater = ({ visit }: Surveyed): boolean =>
    visit.rules.some(
      (later) => conf.indexOf(later) > conf.indexOf(rule) && /^RW./.test(later.perm),
    );
  if (isDeny && !asked.some((one) => decides(one) && canRewindLater(one)))
    asked = asked.filter(({ question }) => ['W', 'C', 'R'].includes(question.perm));
  const stopped = asked.filter((one) => !passes(one) && one.verdict.rule);
  const [first] = stopped;
  if (!first || asked.some(decides) || (isDeny && stopped.length < asked.length)) return undefined;
  const earlier = [...new Set(stopped.map(({ verdict }) => at(verdict.rule)))];
  // To name a repository's people is worth while, even if they happen to have rights on every repository.
  const isOnAll = ({ visit, verdict }: Surveyed): boolean =>
    visit.rules.some(
      (one) =>
        at(one) === at(verdict.rule) && one.repo !== rule.repo && one.repo?.names.includes('@all'),
    );
  if (!isDeny && stopped.some((one) => one.verdict.allowed && isOnAll(one))) return undefined;
  const { user, repository, ref } = first.question;
  const what = first.verdict.allowed
    ? isDeny
      ? `already lets ${user} push ${ref}; move this line above it`
      : 'already allows all that this would; remove one of them'
    : 'already denies it; move this line above it, or remove it';
  return {
    ...findingAt(
      conf,
      rule,
      '',
      'unreachable',
      `an earlier rule hides this one: ${earlier.slice(0, 3).join(' or ')} ${what}`,
    ),
    example: { user, repository, ...(ref !== 'any' && { ref }) },
  };
}

/** Gitolite passes over deny rules until it knows the ref, and a read has none. */
function denyRead(conf: SiteConf, rule: RuleLine, own: Surveyed[]): Finding | undefined {
  const leak = own.find(
    ({ question, verdict }) =>
      rule.perm === '-' &&
      question.perm === 'R' &&
      verdict.allowed &&
      verdict.steps.some((step) => at(step) === at(rule)),
  );
  if (!leak) return undefined;
  const { user, repository } = leak.question;
  const message = `a deny does not stop reads, so ${user} can still read ${repository}, by ${at(leak.verdict.rule)}; add "option deny-rules = 1"`;
  return { ...findingAt(conf, rule, '', 'deny-read', message), example: { user, repository } };
}
