// On a sandbox the rules are asked about every case, and the server is tried on a few: one that goes
// against the claim, or else one for each form of deciding rule.
import { MASTER } from '../../lib/gitano/vocabulary';
import { ruleWords } from '../../lib/model/action-words';
import { groupBy, unique } from '../../lib/model/lists';
import type { Person } from '../../lib/model/question';
import { some } from '../../lib/model/people-words';
import { isCreation, membersOf, rolesToGive } from '../../lib/model/sets-claim';
import { isAgainst, isAllowed, judge, type Case } from '../../lib/model/sets-judge';
import { coverWords, extentWords, personWords } from '../../lib/model/sets-words';
import { Broken, quoting, Unchecked } from '../errors';
import type { TriedCase } from '../gherkin/reasons';
import type { AclWorld } from '../world';
import type { Finding, Inquiry } from './prove';
import type { Stage } from './stage';
import type { Statement } from './statement';
import { caseWords, hasPublicDoor, isImpossible } from './trial';
import { noteTried, wasTried } from './tried-forms';

export async function proveByForms(inquiry: Inquiry, stage: Stage): Promise<Finding> {
  const { world, site, statement, roster, status } = inquiry;
  const { claim } = statement;
  const members = await membersOf(site, claim, roster);
  const { cases, people } = await judge(site, claim, members, (done) =>
    status(`Asked about ${done} of ${members.repositories.length} repositories`),
  );
  for (const { person, repository, action, verdict, wanted } of cases)
    world.examined.push({ question: { person, repository, action }, verdict, wanted });
  const faults = cases.filter(isAgainst);
  const editors = isCreation(claim) ? await editorsAmong(inquiry, people) : [];
  const canBeTried = (one: Case): boolean =>
    hasDoor(one) &&
    !isImpossible(world, one.action) &&
    (isAllowed(one) || !editors.includes(one.person));
  const notes = [
    ...(editors.length > 0
      ? [
          `This is of creating with no edit to the rules, which ${some(editors.map(personWords))} can push to.`,
        ]
      : []),
    ...(world.target.kind.hasRoles ? await rolesToGive(site, claim, members) : []),
    ...unique(cases.flatMap(({ verdict }) => verdict.doubt ?? [])).map(
      (doubt) => `Some answers could be turned by ${doubt}, which was not asked.`,
    ),
  ];

  const formOf = (one: Case): string => `${statement.action.phrase} ${formWords(one)}`;
  const forms = faults.length > 0 ? [] : groupBy(cases.filter(canBeTried), formOf);

  const tried: TriedCase[] = [];
  async function confirm(one: Case): Promise<TriedCase> {
    if (world.target.triesClaims === false || !canBeTried(one)) return untried(statement, one);
    const { trace, ...result } = await stage.try(statement, sparingRules(world, one));
    if (result.allowed !== isAllowed(one)) throw disagreement(world, one, result);
    noteTried(site, formOf(one));
    world.traces.splice(0, Infinity, ...(trace ? [trace] : []));
    tried.push(result);
    return result;
  }

  let earlier = 0;
  for (const [at, same] of forms.entries()) {
    status(`Tried ${at} of ${forms.length} cases`);
    if (wasTried(site, formOf(same[0]))) earlier++;
    else await confirm(simplest(world, same));
  }
  const against: string[] = [];
  for (const same of groupBy(faults, ({ wanted }) => wanted)) {
    const one = simplest(world, same.some(canBeTried) ? same.filter(canBeTried) : same);
    status('Trying a case that goes against the claim');
    const { words, why } = await confirm(one);
    const rest = [...why.split('\n'), extentWords(one, same, roster) ?? []].flat();
    against.push(words, ...rest.map((line) => `  ${line}`));
  }
  return { covered: coverWords(claim, people, cases), earlier, tried, notes, against, faults };
}

/** Those who could name a new repository in the rules. Being refused one by a command proves nothing of them. */
async function editorsAmong({ world, site }: Inquiry, people: Person[]): Promise<Person[]> {
  if (!world.target.kind.listsRepositories) return [];
  const repository = await site.repository(world.server.adminRepository);
  const verdicts = await site.ask(
    people.map((person) => ({ person, repository, action: { name: 'start-push' } })),
  );
  return people.filter((_, at) => verdicts[at]?.allowed);
}

const hasDoor = ({ person, action }: Case): boolean => !person.isPublic || hasPublicDoor(action);

/**
 * A server keeps its rules on master of its admin repository, so another branch of that kind is moved.
 * A fast-forward does no harm there, and is the plainest way to show a fault.
 */
function sparingRules({ server }: AclWorld, one: Case): Case {
  const { name, ref, kind } = one.action;
  const isRules = one.repository.name === server.adminRepository && ref === MASTER;
  if (!isRules || (name === 'fast-forward' && isAgainst(one))) return one;
  for (const other of kind?.others() ?? [])
    if (other !== ref && !other.startsWith(`${ref}/`))
      return { ...one, action: { ...one.action, ref: other } };
  return one;
}

const untried = (statement: Statement, one: Case): TriedCase => ({
  words: `${caseWords(statement, one, isAllowed(one))} (asked of the rules, and not tried)`,
  allowed: isAllowed(one),
  why: ruleWords(one.verdict),
});

/** Cases that have the same words here take the same path through the server. */
function formWords({ person, repository, action, verdict, wanted }: Case): string {
  const { allowed, form, decidedBy, reason, way, doubt } = verdict;
  const own = form ? [] : [decidedBy, reason, ...(repository.rules ?? [])];
  const how = way && [way.isHollow && wanted, way.as && 'as', way.keyTag, way.through?.ref];
  return JSON.stringify([
    action.name,
    action.door,
    person.isPublic,
    allowed,
    form,
    own,
    how,
    doubt,
  ]);
}

/** What exists needs no making, and makes the plainest example. */
function simplest({ server }: AclWorld, cases: Case[]): Case {
  const effort = ({ toCome }: Person): number => (toCome ? 4 : 0);
  const costOf = ({ person, repository, verdict }: Case): number =>
    effort(person) +
    (repository.toCome ? 2 : 0) +
    (repository.name === server.adminRepository ? 1 : 0) +
    (verdict.way ? 1 : 0);
  return cases.reduce((best, one) => (costOf(one) < costOf(best) ? one : best));
}

function disagreement({ target }: AclWorld, one: Case, { words, why }: TriedCase): Error {
  const { cgit } = target.doors;
  if (one.person.isPublic && isAllowed(one) && !one.action.door && 'unchecked' in cgit)
    return new Unchecked(`cgit was not checked, as ${cgit.unchecked}`);
  return new Broken(
    quoting(
      'The server and its rules disagree, so the rules prove nothing of the other cases.',
      `The server: ${words}`,
      why.replace(/^/gm, '  '),
      `The rules: ${isAllowed(one) ? 'allowed' : 'refused'} by ${ruleWords(one.verdict)}`,
    ),
  );
}
