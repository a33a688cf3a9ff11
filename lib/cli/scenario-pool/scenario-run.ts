import type { Envelope } from '@cucumber/messages';
import { Broken } from '../../../support/errors';
import type { AclWorld } from '../../../support/world';
import type { Files, Question } from '../../model/question';
import type { Site } from '../../model/site';
import type { Ruling } from '../../sandbox/site-copy';
import { keyOf, type Job, type Outcome } from './messages';

/** One run of one scenario, with the original rules or with a mutant's. */
export class ScenarioRun {
  readonly outcome: Outcome = {
    status: 'passed',
    message: '',
    questions: [],
    examined: [],
    consulted: [],
    coversSets: false,
    readsWords: false,
  };
  /** The site before the scenario's first step. */
  private start?: { files: Files; people: Set<string>; repositories: Set<string> };
  private readonly seen = new Set<string>();

  constructor(private readonly job: Job) {}

  async before(world: AclWorld): Promise<void> {
    const { mutation } = this.job;
    const sandbox = world.target?.sandbox;
    if (!sandbox) return;
    if (mutation) await sandbox.edit({ [mutation.file]: mutation.text });
    world.target.triesClaims = false;
    world.ruleReader.heard = [];
    const { files, people, repositories }: Site = await world.site();
    const namesOf = (all: { name: string }[]): Set<string> => new Set(all.map(({ name }) => name));
    this.start = { files, people: namesOf(people), repositories: namesOf(repositories) };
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
    const [claimed, heard] = [world.examined.splice(0), ruleReader.heard?.splice(0) ?? []];
    outcome.readsWords ||= !world.evidence.isExamined;
    outcome.coversSets ||= claimed.length > 0 || heard.some(({ action }) => action.kind);
    for (const question of [...heard, ...claimed.map((one) => one.question)].map((one) =>
      this.portable(one, world),
    )) {
      if (this.seen.size < this.seen.add(keyOf(question)).size) outcome.questions.push(question);
    }

    await rules.collect();
    // Lines have other numbers in a file that the scenario has edited, unless it only added to its end.
    const now = await target.sandbox?.files();
    const isAsWritten = (file: string): boolean =>
      now?.get(file)?.startsWith(start.files.get(file) ?? '\0') === true;
    const placesOf = (rulings: Iterable<Ruling>): string[] =>
      [...rulings].flatMap(({ rule }) => (rule ? `${rule.file}:${rule.line}` : []));
    const added = (earlier: string[], places: string[]): string[] => [
      ...new Set([
        ...earlier,
        ...places.filter((place) => isAsWritten(place.replace(/:\d+$/, ''))),
      ]),
    ];
    outcome.consulted = added(outcome.consulted, placesOf(rules.all));
    outcome.examined = added(outcome.examined, [
      ...placesOf(rules.decisive),
      ...claimed.map(({ verdict }) => verdict.decidedBy),
    ]);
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

  /** What the scenario has made is marked as to come, since the site as it is written has none of it. */
  private portable(
    { person, repository, action }: Question,
    { target: { sandbox } }: AclWorld,
  ): Question {
    const joined = person.name === sandbox?.admin ? sandbox.adminGroups : person.groups;
    const isNew = !person.isPublic && !this.start?.people.has(person.name);
    return {
      person: {
        ...person,
        joined,
        ...(isNew && { toCome: person.toCome ?? person.name }),
      },
      repository: this.start?.repositories.has(repository.name)
        ? repository
        : { toCome: repository.name, ...repository },
      action: { ...action, kind: undefined },
    };
  }
}

/** The worker runs one at a time, and its hooks find it here. */
export const inHand: { run?: ScenarioRun } = {};
