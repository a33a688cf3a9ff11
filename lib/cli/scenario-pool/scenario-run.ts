// One run of one scenario, and what it put to the rules.

import type { Envelope } from '@cucumber/messages';
import { Broken } from '../../../support/errors';
import type { AclWorld } from '../../../support/world';
import type { Claim } from '../../model/claim';
import { unique } from '../../model/lists';
import { accountNames } from '../../model/people';
import type { Files, Person, Step } from '../../model/question';
import { placesDeciding } from '../../model/unreachable';
import type { Changes, Ruling } from '../../sandbox/site-copy';
import type { Outcome, Scenario } from './messages';

/** Runs a scenario with the rules as they are written, or with a mutant's. */
export type RunScenario = (scenario: Scenario, options?: RunOptions) => Promise<ScenarioRun>;

export interface RunOptions {
  changes?: Changes;
  /** Without it, claims about sets are judged by the rules alone. */
  triesClaims?: boolean;
}

export class ScenarioRun {
  readonly outcome: Outcome = { status: 'passed', message: '', examined: [] };
  /**
   * The claims that open the scenario, before any other step. They are about the site as it is
   * written.
   */
  readonly claims: Claim[] = [];
  /** A claim comes after some other step, which may have changed the site. */
  hasLaterClaims = false;
  /**
   * The requests after the opening claims, in a form that can be put to the site as it is written.
   */
  readonly requests: Step[] = [];
  /** The rules that decided anything, if only in passing. */
  readonly consulted = new Set<string>();
  /** A step examines an earlier one's attempt, and so may look at the words of a refusal. */
  readsWords = false;

  private stepsRun = 0;
  private start?: { files: Files; people: Set<string> };

  constructor(
    readonly scenario: Scenario,
    private readonly options: RunOptions,
  ) {}

  async before(world: AclWorld): Promise<void> {
    const { changes, triesClaims = false } = this.options;
    const sandbox = world.target?.sandbox;
    if (!sandbox) return;
    if (changes) {
      await sandbox.edit(changes);
      world.changeScene();
    }
    world.target.triesClaims = triesClaims;
    world.ruleReader.heard = changes ? undefined : [];
    if (changes) return;
    const site = await world.site();
    this.start = { files: site.files, people: new Set(accountNames(site)) };
  }

  async afterStep(world: AclWorld, error: unknown): Promise<void> {
    const { outcome, start } = this;
    if (
      error instanceof Error &&
      !(error instanceof Broken) &&
      !error.message.includes('function timed out')
    )
      Object.assign(outcome, { status: 'failed', message: error.message });
    if (!start) return;

    const { rules, ruleReader, target } = world;
    const [examined, heard] = [world.examined.splice(0), ruleReader.heard?.splice(0) ?? []];
    const cases = examined.flatMap((one) => one.cases);
    this.readsWords ||= !world.evidence.isExamined;
    if (world.claimsProved === ++this.stepsRun)
      this.claims.push(...examined.map(({ claim }) => claim));
    else {
      this.hasLaterClaims ||= examined.length > 0;
      for (const step of [...heard, ...cases.flatMap(({ steps }) => steps)])
        this.requests.push(this.portable(step, world));
    }

    await rules.collect();
    const site = await world.site();
    const placesOf = (rulings: Iterable<Ruling>): string[] =>
      [...rulings].flatMap(({ rule }) => (rule ? `${rule.file}:${rule.line}` : []));
    // Lines have other numbers in a file that the scenario has edited, unless it only added to its end.
    const now = await target.sandbox?.files();
    const isAsWritten = (place: string): boolean => {
      const file = place.replace(/:\d+$/, '');
      return now?.get(file)?.startsWith(start.files.get(file) ?? '\0') === true;
    };
    const deciding = unique([
      ...placesOf(rules.decisive),
      ...cases.flatMap((one) => placesDeciding(site, one)),
    ]);
    outcome.examined = unique([...outcome.examined, ...deciding.filter(isAsWritten)]);
    for (const place of placesOf(rules.all)) this.consulted.add(place);
  }

  follow({ testStepFinished }: Envelope): void {
    const { status = 'PASSED', message = '' } = (testStepFinished?.testStepResult ?? {}) as {
      status?: string;
      message?: string;
    };
    if (status === 'PASSED' || this.outcome.status === 'failed' || this.outcome.status === 'broken')
      return;
    Object.assign(
      this.outcome,
      status === 'SKIPPED'
        ? { status: 'skipped' }
        : { status: 'broken', message: message || `A step is ${status.toLowerCase()}.` },
    );
  }

  /** The site as it is written has none of the scenario's users, and none of the members that it added. */
  private portable(step: Step, { target: { sandbox } }: AclWorld): Step {
    const asNewcomer = (person: Person): Person => {
      if (person.isPublic) return person;
      const joined = person.name === sandbox?.admin ? sandbox.adminGroups : person.groups;
      return { ...person, joined, ...(!this.start?.people.has(person.name) && { isNew: true }) };
    };
    const { person, login } = step;
    return {
      ...step,
      person: asNewcomer(person),
      login: { ...login, as: login.as && asNewcomer(login.as) },
    };
  }
}

/** The worker runs one at a time, and its hooks find it here. */
export const inHand: { run?: ScenarioRun } = {};
