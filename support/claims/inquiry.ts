// One claim, made ready to be judged and tried in a scenario.

import { Disagreement } from '../../lib/model/cases';
import type { Claim } from '../../lib/model/claim';
import type { JudgeOptions } from '../../lib/model/judge';
import { unique } from '../../lib/model/lists';
import { CannotBeWorkedOut } from '../../lib/model/logic/language';
import { PUBLIC } from '../../lib/model/question';
import { BadSet, itemsOf, onlyName, setOfOne } from '../../lib/model/sets';
import type { Site } from '../../lib/model/site';
import { Broken, Unchecked } from '../errors';
import { ADMIN, type Actor } from '../scenario/actor';
import type { AclWorld } from '../world';
import { suits } from './action-row';
import { inModelNames, namesIn, namesWhatWasMade, StepNames } from './scenario-names';
import { isPublicDoor, type Deed } from './statement';

/** What the everyday way needs to know. All names are as steps write them. */
export interface Plain {
  who: string;
  args: Record<string, string>;
  door: Claim['door'];
  expected: Actor['expected'];
  isSample?: boolean;
}

export interface Inquiry {
  world: AclWorld;
  deed: Deed;
  /** In the model's names, and with the scope that holds here. */
  claim: Claim;
  site: Site;
  /** For the model: the people whom the site does not list. */
  options: JudgeOptions;
  names: StepNames;
  /** For a step that names single things. It is always really tried so, and keeps its effect. */
  single?: Plain;
  /** Two repositories may differ where their rules do not, so each case is listed and the server answers. */
  asksEach?: boolean;
}

/** `listed` are the real names of further repositories, for a claim about a live server's. */
export async function openInquiry(
  world: AclWorld,
  deed: Deed,
  given: Claim,
  { single, listed = [] }: { single?: Plain; listed?: string[] } = {},
): Promise<Inquiry> {
  const { ledger, model, target } = world;
  const kinds = [given.repositories, given.people].flatMap(itemsOf).map((item) => item.is);
  const needsGitano = kinds.includes('setting') || kinds.includes('own rules');
  if (!suits(target.kind, { needsGitano }))
    throw new Unchecked('they need a feature of Gitano (@gitano)');

  const isThere = (name: string): boolean =>
    ['present', 'site'].includes(ledger.stateOf('repository', name) ?? '');
  const described = [
    ...ledger.realNames('repository'),
    ...namesIn(given.repositories)
      .filter(isThere)
      .map((name) => ledger.real('repository', name)),
    ...(kinds.some((kind) => ['setting', 'own rules', 'role'].includes(kind)) ? listed : []),
  ];
  const site = await model.siteWith(unique(described), listed);

  const admin = await model.person(ADMIN);
  const people = [
    ...(namesIn(given.people).includes(ADMIN) ? [admin] : []),
    ...(await model.guests()),
  ];
  const isStanding = given.scope === 'open' && namesWhatWasMade(world, given);
  const scope = target.scope === 'existing' ? 'existing' : isStanding ? 'standing' : given.scope;
  // Whoever comes to a public door comes as the public.
  const isAnonymous = isPublicDoor(given.door) && !given.isAboutOthers && onlyName(given.people);
  const claim = {
    ...(await inModelNames(world, given)),
    scope,
    ...(isAnonymous && { people: setOfOne(PUBLIC) }),
  };
  return {
    world,
    deed,
    claim,
    site,
    options: { people },
    names: new StepNames(world, admin.name),
    single,
  };
}

export const isOfModel = (error: unknown): error is Error =>
  [BadSet, CannotBeWorkedOut, Disagreement].some((kind) => error instanceof kind);

/** Runs work that reads sets or asks the model, and gives its complaints as a step's. */
export async function withPlainErrors<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw isOfModel(error) ? new Broken(error.message) : error;
  }
}
