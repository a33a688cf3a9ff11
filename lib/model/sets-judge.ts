// Asks a site's rules about all that a claim covers.
import { cached, groupBy, indexesNamed, indexesOf } from './lists';
import { literal } from './pattern';
import {
  fillIn,
  NO_REPOSITORY,
  WHO,
  type Action,
  type Person,
  type Question,
  type Verdict,
} from './question';
import { BadSet, patternsOf } from './sets';
import {
  claimLikeness,
  expectation,
  isCreation,
  membersOf,
  type Claim,
  type Members,
} from './sets-claim';
import { holdsName } from './sets-members';
import type { Site } from './site';
import { survey, type Row, type Surveyed } from './survey';
import { surveyed } from './survey-site';

/** One action in one repository, for some people whom neither the rules nor the claim tell apart there. */
export interface Case extends Question {
  /** `person` is the first of them. */
  people: () => Person[];
  verdict: Verdict;
  wanted: boolean;
}

export interface Judgement {
  cases: Case[];
  /** Those of whom the claim says something. */
  people: Person[];
}

/** A way that changes nothing makes "can't" untrue, and does not make "can" true. */
export const isAllowed = ({ verdict, wanted }: Pick<Case, 'verdict' | 'wanted'>): boolean =>
  verdict.allowed && !(wanted && verdict.way?.isHollow);

export const isAgainst = (one: Case): boolean => isAllowed(one) !== one.wanted;

/** Throws BadSet, or CannotBeWorkedOut. */
export async function judge(
  site: Site,
  claim: Claim,
  members?: Members,
  onProgress?: (repositories: number) => void,
): Promise<Judgement> {
  const { people, repositories } = members ?? (await membersOf(site, claim));
  const { verbs, door, objects } = claim;
  const subject = verbs[0]?.subject;
  const within = subject && objects && { [subject]: patternsOf(objects) };
  const bars = await barsTo(site, claim, people);
  const scope = { people, repositories, verbs, door, within };
  const barred = bars.size > 0 ? indexesOf(people, (person) => bars.has(person)) : [];
  const access = await survey([asking(site, claim, barred)], scope, onProgress);
  const cases: Case[] = [];
  const isCovered = new Uint8Array(people.length);

  for (const { repository, rows, rowOf } of access.repositories) {
    const hasCases = rows.map((row, index) => {
      const { person } = row;
      const wanted = expectation(claim, person, repository);
      if (wanted === undefined) return false;
      const alike = (): Person[] => people.filter((_, at) => rowOf[at] === index);
      const answers = answersIn(site, row, claim, wanted);
      for (const { action, verdict: own } of answers) {
        const verdict = (own.allowed && bars.get(person)) || own;
        cases.push({ person, people: alike, repository, action, verdict, wanted });
      }
      return answers.length > 0;
    });
    for (let at = 0; at < people.length; at++) if (hasCases[rowOf[at] as number]) isCovered[at] = 1;
  }
  if (cases.length === 0)
    throw new BadSet(
      `The step covers no case, so it would pass untried: it leaves out everyone, or none of its people could have a repository in "${claim.repositories.text}".`,
    );
  return { cases, people: people.filter((_, at) => isCovered[at]) };
}

type Answer = Pick<Case, 'action' | 'verdict'>;

/** One for each kind of object that the claim covers: the first action that is allowed, or else the first. */
function answersIn(
  site: Site,
  { person, actions, verdicts }: Row,
  claim: Claim,
  wanted: boolean,
): Answer[] {
  const { objects, value } = claim;
  const objectOf = ({ ref, target }: Action): string => ref ?? target ?? '';
  const isLoose = site.hasLooseNames && person.name.includes('.');
  const asRead = (name: string): string =>
    isLoose ? name.replace(new RegExp(literal(person.name).replaceAll('\\.', '.')), WHO) : name;
  const all = actions
    .map((action, at) => ({
      action: value === undefined ? action : { ...action, value },
      verdict: verdicts[0]?.[at] as Verdict,
    }))
    .filter(({ verdict }) => isCreation(claim) || verdict.decidedBy !== NO_REPOSITORY.decidedBy)
    .filter(({ action }) => !objects || holdsName(objects, asRead(objectOf(action)), person.name));
  return groupBy(all, ({ action }) => objects && objectOf(action)).map(
    (same) => same.find(({ verdict }) => isAllowed({ verdict, wanted })) ?? same[0],
  );
}

/** For each person, the refusal of something else that the action needs. */
async function barsTo(
  site: Site,
  { also = [] }: Claim,
  people: Person[],
): Promise<Map<Person, Verdict>> {
  const bars = new Map<Person, Verdict>();
  for (const { repository: name, action } of also) {
    const questions: Question[] = [];
    for (const person of people) {
      const repository = await site.repository(fillIn(name, person.name), person.name);
      questions.push({ person, repository, action });
    }
    for (const [at, verdict] of (await site.ask(questions)).entries())
      if (!verdict.allowed) cached(bars, people[at] as Person, () => verdict);
  }
  return bars;
}

/**
 * Adds what a survey knows nothing of: whom the claim tells apart, its value, and that cgit lets its
 * repositories be cloned over HTTP.
 */
function asking(site: Site, claim: Claim, barred: number[]): Surveyed {
  const { value, door, verbs } = claim;
  const changed = (questions: Question[], change: (who: string) => Partial<Action>): Question[] =>
    questions.map((one) => ({ ...one, action: { ...one.action, ...change(one.person.name) } }));
  async function ask(questions: Question[]): Promise<Verdict[]> {
    if (value !== undefined)
      return site.ask(changed(questions, (who) => ({ value: fillIn(value, who) })));
    const verdicts = await site.ask(questions);
    if (door !== 'http' || verbs[0]?.name !== 'read') return verdicts;
    const inCgit = await site.ask(changed(questions, () => ({ door: 'cgit' })));
    const way = { words: "below cgit's address", isHollow: true };
    return verdicts.map((own, at) =>
      !own.allowed && inCgit[at]?.allowed ? { ...inCgit[at], way } : own,
    );
  }
  // Someone whom the value names is unlike all others. With WHO, it names each of them.
  const namedByValue = (people: Person[]): number[] =>
    value?.includes(WHO) ? [...people.keys()] : indexesNamed(people, value ?? '');
  return {
    ...surveyed(site),
    likeness: (repository, people) => [
      ...site.likeness(repository, people),
      ...claimLikeness(claim, repository, people),
      ...namedByValue(people).map((at) => [at]),
      barred,
    ],
    ask,
  };
}
