// One role that was given is one finding, however many people it lets in.

import { ruleWords } from '../../lib/model/action-words';
import type { Case } from '../../lib/model/claim';
import { grantsBehind, grantWords, takeBackWords } from '../../lib/model/grants';
import { count, groupBy, some, unique } from '../../lib/model/lists';
import { PUBLIC } from '../../lib/model/question';
import { deedWords, nameWords } from './case-words';
import type { Inquiry } from './inquiry';
import { attachReasons, type Fault } from './reasons';

const SHOWN = 25;

/** The lines for the cases that rest on a role which the site has, and the cases that are left. */
export function byGrant(inquiry: Inquiry, against: Case[]): { lines: string[]; rest: Case[] } {
  const { site, claim, world } = inquiry;
  const made = world.ledger.present('repository');
  const found = (claim.can ? [] : against).flatMap((one) => {
    const { name } = one.question.repository;
    const isSo = !one.restsOnOpen && one.verdict.allowed && !made.includes(name);
    return isSo ? grantsBehind(site, name, one.steps).map((grant) => ({ grant, one })) : [];
  });
  const grants = groupBy(found, ({ grant }) => grantWords(grant));
  const lines = grants.slice(0, SHOWN).flatMap((same) => {
    const [{ grant, one }] = same;
    const people = same.flatMap((each) => each.one.people);
    const isPublic = same.some((each) => each.one.steps[0]?.person.isPublic);
    const users = unique(
      people.flatMap((person) => (person.isPublic ? [] : nameWords(inquiry, person))),
    );
    const who = isPublic ? 'the public' : some(users, 3);
    const fault: Fault = {
      words: `${grantWords(grant)}, so ${who} can ${deedWords(inquiry, one)}`,
      isLeak: true,
      people: isPublic ? [PUBLIC] : users,
      repositories: [one.question.repository.name],
      grant: grantWords(grant),
      chain: [],
      details: [`allowed by ${ruleWords(one.verdict)}`, takeBackWords(grant)],
    };
    attachReasons(world, { faults: [fault] });
    return [fault.words, ...fault.details.map((line) => `  ${line}`)];
  });
  if (grants.length > SHOWN) lines.push(`and ${count(grants.length - SHOWN, 'more role')}`);
  const explained = new Set(found.map(({ one }) => one));
  return { lines, rest: against.filter((one) => !explained.has(one)) };
}
