// Proves claims about sets, and says how much they covered, or what goes against them.
import { CannotBeWorkedOut } from '../../lib/model/pattern';
import { NO_SUCH_ACTION, type Person } from '../../lib/model/question';
import { BadSet, itemsOf } from '../../lib/model/sets';
import { membersOf } from '../../lib/model/sets-claim';
import type { Shared } from '../../lib/model/sets-words';
import type { Site } from '../../lib/model/site';
import { SOMEBODY } from '../../lib/model/survey';
import { withStatus, type Status } from '../../lib/system/status';
import { unrecorded } from '../actions/public/site-list';
import { Broken, quoting, Unchecked, WrongVerdict } from '../errors';
import { attachReasons, type Proof } from '../gherkin/reasons';
import type { AclWorld } from '../world';
import { proveByForms } from './by-forms';
import { proveLive } from './live';
import { proveOneByOne } from './one-by-one';
import { eachMember, settleNames } from './site-names';
import { Stage } from './stage';
import type { Statement } from './statement';
import { hasPublicDoor } from './trial';

export interface Inquiry {
  world: AclWorld;
  site: Site;
  statement: Statement;
  /** All the people whom the claim may cover. */
  roster: Person[];
  /** Says how far the work has come, should it take long. */
  status: Status;
}

export interface Finding extends Omit<Proof, 'row' | 'column'> {
  /** How many cases were tried, if `tried` does not list them all. */
  count?: number;
  /** How many forms of rule were left untried, as this run had tried them already. */
  earlier?: number;
  faults: (Shared & { wanted: boolean })[];
}

/** An untrue claim is no error here: see `conclude`. There is a finding for each member of any further set. */
export async function examine(world: AclWorld, statement: Statement): Promise<Finding[]> {
  world.evidence.checkExamined();
  const isOfSettings = itemsOf(statement.claim.repositories).some(({ is }) =>
    ['setting', 'own rules'].includes(is),
  );
  if (isOfSettings && !world.target.kind.hasCommands)
    throw new Unchecked('they need a feature of Gitano (@gitano)');
  try {
    return await withStatus('Reading the rules', async (status) => {
      const findings: Finding[] = [];
      for (const one of await eachMember(await world.site(), statement)) {
        const site = await world.site();
        const roster = await settleNames(world, site, one);
        findings.push(await inquire({ world, site, statement: one, roster, status }));
      }
      return findings;
    });
  } catch (error) {
    const isPlain = error instanceof BadSet || error instanceof CannotBeWorkedOut;
    throw isPlain ? new Broken(error.message) : error;
  } finally {
    // No later step can be about the case that happened to be last.
    world.evidence.expire();
  }
}

async function inquire(inquiry: Inquiry): Promise<Finding> {
  const { world, site, statement, roster } = inquiry;
  const { sandbox } = world.target;
  if (!sandbox) {
    const aside = world.aside();
    const work = (): Promise<Finding> => proveLive({ ...inquiry, world: aside });
    return unrecorded(world, work).finally(() => {
      // What was tried there stays done.
      if (aside.epoch !== world.epoch) {
        world.changeScene();
        world.model.forget('settings');
      }
      return aside.people.close();
    });
  }
  const stage = new Stage(world, sandbox, roster);
  try {
    if (await isModelled(inquiry)) return await proveByForms(inquiry, stage);
    const { claim } = statement;
    const members = await membersOf(site, claim, roster);
    // An action's body knows nothing of the public, unless the step names it.
    return await proveOneByOne(inquiry, members, async (one) =>
      one.person.isPublic && claim.isExclusive && !one.wanted
        ? undefined
        : stage.try(statement, one),
    );
  } finally {
    await stage.clear();
  }
}

/** The rules say nothing of a project's own action, or of a command such as Gitolite's D. */
async function isModelled({ world, site, statement }: Inquiry): Promise<boolean> {
  const [verb] = statement.claim.verbs;
  const [person] = site.peopleToCome();
  if (!verb || !person) return false;
  if (hasPublicDoor(verb)) return true;
  const repository = await site.repository(world.server.adminRepository);
  const [verdict] = await site.ask([
    { person, repository, action: { name: verb.name, target: SOMEBODY } },
  ]);
  return verdict !== NO_SUCH_ACTION;
}

export function proofOf({ covered, count, earlier, tried, notes, against = [] }: Finding): Proof {
  const shown = tried.map(({ words, allowed, why }) => ({ words, allowed, why }));
  const proof = {
    covered: `${covered}; ${(count ?? tried.length).toLocaleString('en')} tried${earlier ? `, and ${earlier} earlier` : ''}`,
    tried: shown,
    notes,
  };
  return against.length > 0 ? { ...proof, against } : proof;
}

/** For a claim that rests on the rules alone. It is untrue if there is anything `against` it. */
export function untriedProof(covered: string, against: string[]): Proof {
  const proof = { covered, tried: [], notes: [] };
  return against.length > 0 ? { ...proof, against } : proof;
}

/** Reports the proofs of one step. Throws WrongVerdict if anything goes against one. `labels` go before a row's lines. */
export function conclude(
  world: AclWorld,
  proofs: Proof[],
  headline?: string,
  labels: string[] = [],
): void {
  attachReasons(world, { proofs });
  const label = ({ row }: Proof): string => (labels[row ?? -1] ? `${labels[row ?? -1]}: ` : '');
  const against = proofs.flatMap((proof) => proof.against ?? []);
  if (against.length > 0 && headline) throw new WrongVerdict(quoting(headline, ...against));
  if (against.length > 0) throw new WrongVerdict(`This is untrue: ${against.join('\n')}`);
  world.claimsProved++;
  const notes = new Set(proofs.flatMap((proof) => proof.notes));
  world.log([...proofs.map((proof) => label(proof) + proof.covered), ...notes].join('\n'));
}

export async function prove(world: AclWorld, statement: Statement): Promise<void> {
  conclude(world, (await examine(world, statement)).map(proofOf));
}
