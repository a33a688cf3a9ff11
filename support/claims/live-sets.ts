// On a live server the sets of a claim hold its real users and repositories, and it is asked about each.

import pMap from 'p-map';
import type { Case, Claim } from '../../lib/model/claim';
import { groupBy, unique } from '../../lib/model/lists';
import { all, not } from '../../lib/model/logic/formula';
import { canHold } from '../../lib/model/logic/search';
import { holdsPerson, holdsRepository } from '../../lib/model/members';
import { stepName } from '../../lib/model/people';
import { ALL_OPEN } from '../../lib/model/places';
import {
  PUBLIC,
  PUBLIC_DOORS,
  THE_PUBLIC,
  type Person,
  type PublicDoor,
} from '../../lib/model/question';
import { waysTo } from '../../lib/model/routes';
import { itemsOf, type NameSet } from '../../lib/model/sets';
import { didYouMean } from '../../lib/model/suggest';
import type { Status } from '../../lib/system/status';
import { checkDoor, NoControl } from '../actions/public/door-check';
import { repositoriesOf } from '../actions/public/site-list';
import { rightsOf } from '../actions/site-users';
import { isTestName } from '../cleanup/suffix';
import { Broken, ReadOnly, Unchecked } from '../errors';
import { cgitIndex, sweepDoors } from '../run/door-sweep';
import { openAtFirst } from '../run/first-look';
import { ADMIN } from '../scenario/actor';
import type { Sent } from '../scenario/sent-commands';
import type { AclWorld } from '../world';
import { deedWords, howWords, loginWords } from './case-words';
import { openInquiry, type Inquiry } from './inquiry';
import { examine, onTheRules, type Finding } from './prover';
import { newScene } from './repository-sets';
import { inModelNames } from './scenario-names';
import { isPublicDoor, type Deed } from './statement';
import { checkReachable } from './triable';
import { publicDoorsFor, tryCase, withoutSteps, type Trial } from './trial';

const AT_ONCE = 4;
const BY_SHELL = 'Set ACL_SERVER_SHELL to read that there.';
const CURE = 'Tag the scenario @sandbox, or try these rules on a sandbox with ACL_RULESET.';

/** How each repository is open to the public, by its plain name. */
interface Swept {
  ways: Map<string, string[]>;
  /** Why a door's refusals prove nothing, in a run that cannot make a control. */
  unchecked?: Unchecked;
}

/** It introduces all the site's users and repositories to the scenario, so take a checkpoint first. */
export async function examineLive(
  world: AclWorld,
  deed: Deed,
  claim: Claim,
  status: Status,
): Promise<Finding> {
  const isWhole = !(await world.target.snapshot?.())?.listedOnlyBy;
  const hasRules = world.target.worksOut(claim.action);

  if (claim.action === 'create-repository')
    throw new Broken(`A live server cannot be asked who could create a repository. ${CURE}`);
  if (!isWhole && world.target.kind.hasRoles && isRelative(claim))
    throw new Broken(
      `A live server does not say who made each repository, or has a role. ${BY_SHELL} ${CURE}`,
    );
  const people = await introducePeople(world, claim);
  const doors = doorsToSweep(world, claim, people);
  const inCgit = doors.includes('cgit') ? await cgitIndex(world) : new Set<string>();
  // Each user's list has all that they can reach, and may show what the administrator's does not.
  world.memory.rights = new Map();
  const users = people.filter((person) => !hasRules && world.people.isOutOfReach(stepName(person)));
  const lists = await pMap(users, ({ name }) => rightsOf(world, name), { concurrency: AT_ONCE });
  const reals = await repositoriesOf(world, [
    ...inCgit,
    ...lists.flatMap((list) => [...list.keys()]),
  ]);
  const own = world.ledger.present('repository');
  const sites = reals.filter(
    (real) => !isTestName(real) && (world.names.suffix || !own.includes(real)),
  );
  for (const name of sites) if (!own.includes(name)) world.ledger.adopt('repository', name);

  const inquiry = await openInquiry(world, deed, claim, { listed: sites });
  const { site } = inquiry;
  const covered = site.repositories
    .filter((one) => holdsRepository(site, inquiry.claim.repositories, one))
    .map(({ name }) => name);
  const twin = covered.find((name) => own.includes(name) && sites.includes(name));
  if (twin) throw twins('repository', twin);
  const swept =
    doors.length > 0 && covered.length > 0
      ? await sweep(world, claim, doors, covered, inCgit)
      : undefined;

  const isOwnScene = own.length + world.ledger.present('user').length > 0;
  const isShut = !swept || (!claim.can && swept.ways.size === 0);
  inquiry.asksEach = !(hasRules && isShut && !isOwnScene && covered.length > 0);
  inquiry.options.mayBeEmpty = true;
  const finding = await examine(inquiry, status, (one) => {
    // The server lists no alias, so it cannot be asked about one.
    if (one.question.repository.isAlias) return onTheRules(inquiry, one);
    return (hasRules && workedOut(inquiry, one, swept)) || askAboutCase(inquiry, one, swept);
  });
  // The rules may open a door that serves nothing.
  if (!inquiry.asksEach && swept)
    finding.against = finding.against.filter(
      ({ steps, question }) => question.repository.isAlias ?? !steps[0]?.person.isPublic,
    );
  if (!isWhole && !claim.can && finding.faults.length === 0 && (await mayHide(inquiry)))
    throw new Unchecked(
      `the server may have repositories in ${claim.repositories.text} that it does not list for the administrator. ${BY_SHELL.slice(0, -1)}`,
    );
  if (covered.length === 0) throw nothingListed(world, claim.repositories);
  if (swept?.unchecked && finding.faults.length === 0) throw swept.unchecked;
  if (finding.trials.length === 0 && !claim.isAboutOthers)
    throw new Broken('The step covers no case, so it would pass untried.');
  return { ...finding, isPrivate: true, notes: uncheckedDoors(finding) };
}

function uncheckedDoors({ inquiry: { world, claim }, covered }: Finding): string[] {
  if (claim.door ?? !covered.people.others.some(({ isPublic }) => isPublic)) return [];
  return Object.entries(world.target.doors).flatMap(([door, one]) =>
    'unchecked' in one ? `Not over ${door}: ${one.unchecked}.` : [],
  );
}

/** Someone could have made a repository in the claim's set which the administrator may not read. */
async function mayHide({ world, site, claim }: Inquiry): Promise<boolean> {
  const person = await world.model.person(ADMIN);
  const { scene, when, inside } = newScene(site, claim.repositories);
  const repository = site.opened(scene.repository, ALL_OPEN);
  const [plainly] = waysTo(site, { person, repository, action: { name: 'read' } });
  return !plainly || canHold(all(when, inside, not(plainly.allowed)));
}

const isRelative = ({ people }: Claim): boolean => itemsOf(people).some(({ is }) => is === 'role');

const twins = (kind: string, name: string): Broken =>
  new Broken(
    `Both this scenario and the site have a ${kind} ${name}. Give the scenario's another name.`,
  );

/** Those of the site's users whom the claim may be about, and the public if it is. All users are introduced. */
async function introducePeople(world: AclWorld, given: Claim): Promise<Person[]> {
  const [site, claim] = await Promise.all([world.site(), inModelNames(world, given)]);
  const own = world.ledger.present('user');
  const sites = site.people.filter(({ name }) => !isTestName(name));
  const twin = sites.find(({ name }) => world.names.suffix && own.includes(name));
  if (twin) throw twins('user', twin.name);
  const others = sites.filter(({ name }) => !own.includes(name));
  for (const person of others) world.ledger.adopt('user', stepName(person), person.name);
  if (isPublicDoor(claim.door)) return [THE_PUBLIC];
  return [...others, THE_PUBLIC].filter(
    (person) =>
      isRelative(claim) ||
      holdsPerson(site, claim.people, person) !== (claim.isAboutOthers ?? false),
  );
}

/** Everyone is also the public, so "can't read" covers the public doors unless it names ssh or lets the public in. */
function doorsToSweep(
  world: AclWorld,
  { action, door, can, isAboutOthers }: Claim,
  people: Person[],
): PublicDoor[] {
  const hasPublic = people.includes(THE_PUBLIC);
  if (action !== 'read' || door === 'ssh') return [];
  if (!hasPublic && (can ? door !== 'any' : isAboutOthers)) return [];
  if (isPublicDoor(door)) return world.door(door) ? [door] : [];
  const doors = PUBLIC_DOORS.filter((one) => 'url' in world.target.doors[one]);
  if (doors.length === 0 && hasPublic && people.length === 1 && !isAboutOthers)
    throw new Unchecked('no public door is set');
  return doors;
}

async function sweep(
  world: AclWorld,
  { can }: Claim,
  doors: PublicDoor[],
  names: string[],
  listed: Set<string>,
): Promise<Swept> {
  const { ledger } = world;
  const reals = names.map((name) => ledger.real('repository', name));
  const own = reals.filter((_, at) => ledger.stateOf('repository', names[at] ?? '') === 'present');

  let unchecked: Unchecked | undefined;
  for (const door of doors) {
    try {
      await checkDoor(world, { expected: 'refused' }, door, own.length > 0);
    } catch (error) {
      // Another door may still be open.
      if (!(error instanceof NoControl)) throw error;
      unchecked = error;
    }
    await world.ruleReader.checkTestNames(
      PUBLIC,
      ...own.map((repository): Sent => ({ request: { name: 'read' }, repository, door })),
    );
  }
  // A clone below cgit's address is a read over HTTP too.
  const swept = unique<PublicDoor>([
    ...doors,
    ...(doors.includes('http') && !can ? (['cgit'] as const) : []),
  ]);
  const { open, untried } = await sweepDoors(world, swept, reals, { isThorough: true, listed });
  // The run's own pushes may have shut a door that stood open before.
  const shut = can
    ? []
    : openAtFirst().filter(
        ({ door, repository }) =>
          doors.includes(door) && !open.some((one) => one.repository === repository),
      );
  const ways = groupBy([...open, ...shut], ({ repository }) => repository).map(
    (same): [string, string[]] => [
      world.names.plain(same[0].repository),
      same.map(({ how }) => how),
    ],
  );
  return { ways: new Map(ways), unchecked: untried.length > 0 ? new ReadOnly() : unchecked };
}

function fromSweep(inquiry: Inquiry, one: Case, swept?: Swept): Trial {
  const { person, repository } = one.question;
  const ways = swept?.ways.get(repository.name) ?? [];
  const said = `${repository.name} is ${ways.length > 0 ? `public: ${ways.join('; ')}` : 'served at no public door'}`;
  const outcome = ways.length > 0 ? 'allowed' : 'refused';
  const attempt = {
    who: inquiry.names.person(person),
    action: deedWords(inquiry, one),
    outcome,
    said,
  } as const;
  return { case: one, attempt, isAllowed: ways.length > 0, isSwept: true };
}

/**
 * Answers a case with no request: from the sweep of the public doors, or from the rules in force.
 * Undefined if it must be tried.
 */
function workedOut(inquiry: Inquiry, one: Case, swept?: Swept): Trial | undefined {
  const { world, claim, names } = inquiry;
  const {
    question: { person, repository },
    steps: [step],
    verdict,
  } = one;
  const isOpen = !verdict.allowed && !claim.isAboutOthers && swept?.ways.has(repository.name);
  if (swept && (person.isPublic ?? step?.person.isPublic ?? isOpen))
    return fromSweep(inquiry, one, swept);
  // A run that only reads can try no more than a read, even as its own administrator.
  const isBeyondRun = world.target.settings.readOnly && claim.action !== 'read';
  const isReal = person.isPublic
    ? !inquiry.asksEach
    : isBeyondRun || world.people.isOutOfReach(names.person(person));
  return isReal && claim.action && !(verdict.allowed && verdict.doubt)
    ? onTheRules(inquiry, one)
    : undefined;
}

/** The server answers for the everyday way. The rules answer only for other logins, which it cannot be asked about. */
async function askAboutCase(inquiry: Inquiry, one: Case, swept?: Swept): Promise<Trial> {
  const { claim, names } = inquiry;
  const { person, repository } = one.question;
  const hasNoDoor =
    claim.action !== undefined && publicDoorsFor(inquiry.world, claim.action).length === 0;
  if (person.isPublic && (swept ?? (hasNoDoor && claim.isAboutOthers)))
    return fromSweep(inquiry, one, swept);

  const plain = await tryCase(inquiry, withoutSteps(one));
  if (plain.attempt.outcome !== 'refused')
    return one.verdict.allowed ? { ...plain, case: one } : plain;
  if (swept?.ways.has(repository.name) && !claim.isAboutOthers)
    return fromSweep(inquiry, one, swept);
  const [step] = one.steps;
  const isOtherWay = step && !step.person.isPublic && howWords(inquiry, one) !== '';
  const isAskedAbout =
    step &&
    inquiry.world.people.isOutOfReach(names.person(person)) &&
    step.person.name === person.name &&
    !loginWords(inquiry, step);
  if (!one.verdict.allowed || !isOtherWay || isAskedAbout) return plain;
  checkReachable(inquiry, one);
  return tryCase(inquiry, one);
}

/**
 * The error for a set with no repository. If the rules mention its folder, it may just be empty,
 * and the scenario is skipped. Otherwise it is probably misspelt.
 */
function nothingListed(world: AclWorld, set: NameSet): Error {
  const words = itemsOf(set).flatMap((item) =>
    item.is === 'pattern' && !item.isRegex ? (/^\w+/.exec(item.text) ?? []) : [],
  );
  const unknown = set.except ? undefined : words.find((word) => !world.names.ruleWords.has(word));
  if (!unknown) return new Unchecked(`the server lists no repository in ${set.text}`);
  return new Broken(
    `${set.text} covers no repository that the server lists${didYouMean(unknown, world.names.ruleWords) || '.'}`,
  );
}
