// The lines that say why a claim is untrue.

import type { Case } from '../../lib/model/claim';
import { count, inWords, some, unique, uniqueBy } from '../../lib/model/lists';
import { personWords, stepName } from '../../lib/model/people';
import type { Person, Verdict } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { narrowings, setUpFor } from '../../lib/model/suppositions';
import type { Attempt } from '../scenario/attempt';
import type { AclWorld } from '../world';
import {
  caseWords,
  contentsWords,
  loginWords,
  nameWords,
  requestDeed,
  whyWords,
} from './case-words';
import type { Inquiry } from './inquiry';
import { attachReasons, type Fault } from './reasons';
import type { Deed } from './statement';
import { tryCase, type Trial } from './trial';
import { thirdPerson } from './wording';

const indented = (text: string): string[] => text.split('\n').map((line) => `  ${line}`);

/** `all` are the cases that go against the claim. The trial is of one of them. */
export async function faultLines(
  inquiry: Inquiry,
  trial: Trial,
  all: Case[],
  withAdvice = true,
): Promise<string[]> {
  const { case: one, attempt, isAllowed } = trial;
  const isChain = one.restsOnOpen === true || one.steps.length > 1;
  const chain = isChain ? chainOf(inquiry, [...(await setUpSteps(inquiry, one)), one]) : [];

  const { unrun } = one.verdict;
  const isPast = one.steps.some(({ login }) => login.past);
  const way = chain.length > 1 ? `in ${chain.length} steps` : isPast ? undefined : attempt.way;
  const words = caseWords(inquiry, one, isAllowed, way);
  const steps = chain.length > 1 ? chain : [];
  const details = [
    steps.length === 0 && !unrun && whyWords(attempt),
    unrun && `This was not tried, as a sandbox never runs what it rests on: ${unrun}.`,
    extentWords(inquiry, one, all),
  ].flatMap((line) => line || []);
  const cures = withAdvice ? await advice(inquiry, one) : [];
  const cases = [one, ...all];
  const fault: Fault = {
    words,
    isLeak: isAllowed,
    people: unique(cases.flatMap(({ people }) => people).flatMap(entryNames)),
    repositories: unique(cases.map(({ question }) => question.repository.name)),
    rule: steps.map(({ rule }) => rule).join('\n') || (attempt.decidedBy ?? one.verdict.decidedBy),
    chain: steps,
    details: [...details, ...cures],
  };
  attachReasons(inquiry.world, { faults: [fault] });
  return [words, ...[...numbered(steps), ...details].flatMap(indented), ...cures];
}

/** Someone who is yet to come is known by the groups that they join. */
const entryNames = ({ name, isNew, joined = [] }: Person): string[] =>
  isNew && joined.length > 0 ? joined.map((group) => `@${group}`) : [name];

/** For the one request of a step or a cell, if its verdict is not the one that was expected. */
export function attachWrongAttempt(world: AclWorld, { words }: Deed, attempt: Attempt): void {
  const { who, action, way, outcome, decidedBy } = attempt;
  if (outcome !== 'allowed' && outcome !== 'refused') return;
  const isLeak = outcome === 'allowed';
  const fault: Fault = {
    words: `${who} ${isLeak ? 'can' : "can't"} ${action}${way ? `, ${way}` : ''}`,
    isLeak,
    people: [who],
    repositories: words.repository ? [words.repository] : [],
    rule: decidedBy,
    chain: [],
    details: [world.names.plain(whyWords(attempt))],
  };
  attachReasons(world, { faults: [fault] });
}

function numbered(chain: Fault['chain']): string[] {
  const width = Math.max(...chain.map(({ words }) => words.length));
  return chain.map(({ words, rule }, at) => `${at + 1}. ${words.padEnd(width)}  ${rule}`);
}

/** Each request, with the rule that allows it. */
function chainOf(inquiry: Inquiry, cases: Case[]): Fault['chain'] {
  const steps = cases.flatMap((one) => one.steps);
  const verdicts = cases.flatMap((one) => one.verdicts);
  const known = new Set([cases.at(-1)?.question.person.name]);
  const lines = steps.map((step) => {
    const { person, request } = step;
    const who = inquiry.names.person(person);
    const stranger =
      person.isNew && !known.has(person.name) && personWords({ ...person, name: 'newcomer' });
    known.add(person.name);
    const deed = thirdPerson(requestDeed(inquiry, step)).replace(/(?<=refs\/replace\/)\S+/, '…');
    const how = [loginWords(inquiry, step), 'contents' in request && contentsWords(request)];
    return [`${who}${stranger ? `, ${stranger},` : ''} ${deed}`, ...how].filter(Boolean).join(', ');
  });
  return lines.map((words, at) => {
    const { decidedBy, reason = '' } = verdicts[at] as Verdict;
    return { words, rule: `${decidedBy}  ${reason}`.trimEnd() };
  });
}

/** How people could bring about what the case rests on. It is shown only if the server lets them. */
async function setUpSteps(inquiry: Inquiry, one: Case): Promise<Case[]> {
  const { name } = one.question.repository;
  // A fork, a restore or a creation for another makes the repository itself.
  const isMade = one.steps.some(
    ({ request }) =>
      ('to' in request && request.to === name) || request.name === 'restore' || 'owner' in request,
  );
  const cases = isMade ? [] : await setUpFor(inquiry.site, one);
  const [first] = cases;
  if (!first || inquiry.world.target.triesClaims === false) return cases;
  const steps = cases.flatMap((each) => each.steps);
  const chain = { ...first, steps, verdicts: cases.flatMap((each) => each.verdicts) };
  const deed = { row: { phrase: 'set it up', effect: first.question.action.name }, words: {} };
  const claim = { ...inquiry.claim, can: true, door: undefined };
  const { isAllowed } = await tryCase({ ...inquiry, deed, claim, single: undefined }, chain);
  return isAllowed ? cases : [];
}

/** The words that would make the claim a true one, if it is untrue only through what is open or a role. */
async function advice({ site, claim, options }: Inquiry, one: Case): Promise<string[]> {
  if (claim.can || claim.scope === 'existing') return [];
  const sets = await narrowings(site, claim, one, options);
  const cures = [
    ...(sets.length > 0 ? [`write ${inWords(sets.map((set) => `"${set}"`))}`] : []),
    ...(one.restsOnOpen ? ['begin with "as things stand,"'] : []),
  ];
  const { isNew, joined = [] } = one.question.person;
  return [
    // They say why someone who has an account may be in a group that does not list them.
    ...(!isNew && joined.length > 0 ? site.notes : []),
    ...(cures.length > 0 ? [`If that is meant, ${cures.join(', or ')}.`] : []),
  ];
}

/** The rest of a fault, beyond the case that is `shown`: `and 3 more in @backend, in 12 repositories`. */
function extentWords(inquiry: Inquiry, shown: Case, all: Case[]): string | undefined {
  const everyone = uniqueBy(
    all.flatMap(({ people }) => people),
    (person) => nameWords(inquiry, person),
  );
  const keyOf = (person: Person): string =>
    person.isNew ? nameWords(inquiry, person) : stepName(person);
  const others = everyone.filter((person) => keyOf(person) !== keyOf(shown.question.person));
  const users = others.filter(({ isNew, isPublic }) => !isNew && !isPublic);
  // Newcomers who differ only in their names are one kind.
  const toCome = uniqueBy(
    others.filter(({ isNew }) => isNew),
    ({ joined }) => String(joined),
  ).map((person) => nameWords(inquiry, person));
  const who = [
    ...usersWords(inquiry.site, users),
    ...(others.some(({ isPublic }) => isPublic) ? ['the public'] : []),
    ...(toCome.length > 2 ? [`${toCome.length} kinds of people to come`] : toCome),
  ];
  const repositories = [shown, ...all].map(({ question }) => question.repository);
  const names = unique(repositories.flatMap(({ name, isNew }) => (isNew ? [] : name)));
  const hasNew = repositories.some(({ isNew }) => isNew);
  const places = [
    ...(names.length > (shown.question.repository.isNew ? 0 : 1)
      ? [`${count(names.length, 'repository', 'repositories')}: ${some(names, 3)}`]
      : []),
    ...(hasNew && !shown.question.repository.isNew ? ['repositories to come'] : []),
  ];
  const place = places.map((words) => `in ${words}`).join(', and ');
  if (who.length === 0) return place ? `and so ${place}` : undefined;
  return `and ${[inWords(who), place].filter(Boolean).join(', ')}`;
}

/** By the smallest group that holds them all, or else by name. */
function usersWords(site: Site, users: Person[]): string[] {
  const names = users.map(stepName);
  if (users.length < 3) return names;
  const sizeOf = (group: string): number =>
    site.people.filter(({ groups }) => groups.includes(group)).length;
  const [group] = (users[0]?.groups ?? [])
    .filter((one) => users.every(({ groups }) => groups.includes(one)))
    .sort((a, b) => sizeOf(a) - sizeOf(b));
  return [`${users.length} more ${group ? `in @${group}` : `(${some(names, 4)})`}`];
}
