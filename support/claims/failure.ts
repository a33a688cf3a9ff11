// The lines that say why a claim is untrue.

import type { Case } from '../../lib/model/claim';
import { count, inWords, some, unique, uniqueBy } from '../../lib/model/lists';
import { stepName } from '../../lib/model/people';
import type { Person, Step, Verdict } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { narrowings, setUpFor } from '../../lib/model/suppositions';
import {
  caseWords,
  contentsWords,
  loginWords,
  nameWords,
  requestDeed,
  whyWords,
} from './case-words';
import type { Inquiry } from './inquiry';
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
  const steps = isChain ? [...(await setUpSteps(inquiry, one)), one] : [];
  const lines = steps.flatMap((each) =>
    each.steps.map((step, at) => [stepLine(inquiry, step), each.verdicts[at] as Verdict] as const),
  );
  const hollow = one.isHollow && inquiry.claim.can;
  const way = lines.length > 1 ? `in ${lines.length} steps` : hollow ? HOLLOW : attempt.way;
  const width = Math.max(...lines.map(([words]) => words.length));
  const numbered = lines.map(([words, { decidedBy, reason = '' }], at) =>
    `${at + 1}. ${words.padEnd(width)}  ${decidedBy}  ${reason}`.trimEnd(),
  );
  const untried =
    one.verdict.unrun &&
    `This was not tried: it rests on ${one.verdict.unrun}, which a sandbox never runs.`;
  const details = [
    ...(lines.length > 1 ? numbered : [whyWords(attempt)]),
    untried,
    extentWords(inquiry, one, all),
  ];
  return [
    caseWords(inquiry, one, isAllowed && !hollow, way),
    ...details.flatMap((line) => (line ? indented(line) : [])),
    ...(withAdvice ? await advice(inquiry, one) : []),
  ];
}

export const HOLLOW = 'only a push that changes no file is allowed';

function stepLine(inquiry: Inquiry, step: Step): string {
  const { person, request } = step;
  const how = [loginWords(inquiry, step), 'contents' in request && contentsWords(request)];
  return [
    `${person.isNew ? person.name : nameWords(inquiry, person)} ${thirdPerson(requestDeed(inquiry, step))}`,
    ...how,
  ]
    .filter(Boolean)
    .join(', ');
}

/** How people could bring about what the case rests on. It is shown only if the server lets them. */
async function setUpSteps(inquiry: Inquiry, one: Case): Promise<Case[]> {
  const cases = await setUpFor(inquiry.site, one);
  const [first] = cases;
  if (!first || inquiry.world.target.triesClaims === false) return cases;
  const steps = cases.flatMap((each) => each.steps);
  const chain = { ...first, steps, verdicts: cases.flatMap((each) => each.verdicts) };
  const deed = { row: { phrase: 'set it up', effect: first.question.action.name }, words: {} };
  const claim = { ...inquiry.claim, can: true, door: undefined };
  const { isAllowed } = await tryCase({ ...inquiry, deed, claim, isOne: false }, chain);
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
  return cures.length > 0 ? [`If that is meant, ${cures.join(', or ')}.`] : [];
}

/** The rest of a fault, beyond the case that is `shown`: `and 3 more in @backend, in 12 repositories`. */
export function extentWords(inquiry: Inquiry, shown: Case, all: Case[]): string | undefined {
  const everyone = uniqueBy(
    all.flatMap(({ people }) => people),
    (person) => nameWords(inquiry, person),
  );
  const others = everyone.filter(
    (person) => nameWords(inquiry, person) !== nameWords(inquiry, shown.question.person),
  );
  const users = others.filter(({ isNew, isPublic }) => !isNew && !isPublic);
  const toCome = others.filter(({ isNew }) => isNew).map((person) => nameWords(inquiry, person));
  const who = [
    ...(users.length > 0 ? [usersWords(inquiry.site, users)] : []),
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
function usersWords(site: Site, users: Person[]): string {
  const names = users.map(stepName);
  if (users.length < 3) return inWords(names);
  const sizeOf = (group: string): number =>
    site.people.filter(({ groups }) => groups.includes(group)).length;
  const [group] = (users[0]?.groups ?? [])
    .filter((one) => users.every(({ groups }) => groups.includes(one)))
    .sort((a, b) => sizeOf(a) - sizeOf(b));
  return `${users.length} more ${group ? `in @${group}` : `(${some(names, 4)})`}`;
}
