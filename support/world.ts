import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { World } from '@cucumber/cucumber';
import type { Question, Verdict } from '../lib/model/question';
import type { Site } from '../lib/model/site';
import { removeFolder } from '../lib/system/folders';
import { expectOutcome, type Attempt } from './scenario/attempt';
import type { Clone } from './clients/clone';
import type { Answer, Outcome, Server } from './clients/server';
import { Session } from './tasks/session';
import { Evidence } from './scenario/evidence';
import { Memory } from './scenario/memory';
import { ScenarioModel } from './scenario/model';
import { RuleReader } from './scenario/rule-reader';
import { WatchedSsh } from './scenario/watched-ssh';
import { onlyReads } from './scenario/questions';
import type { WebResponse } from './clients/http';
import { KeyRejected, Unchecked } from './errors';
import { Ledger } from './scenario/ledger';
import { uniqueSuffix } from './cleanup/suffix';
import { Names } from './scenario/names';
import { ADMIN, ANONYMOUS, People } from './scenario/people';
import { siteGroups, type Policy } from './run/policies';
import { scratchFolder } from './run/scratch';
import { adminOf, type Door, type Target } from './run/target';
import { DecidingRules } from './scenario/deciding-rules';

/** An answer, with what helps to find the rule behind it. */
export interface Result extends Answer {
  /** The real name of the repository concerned. */
  repository?: string;
  /** It went through a public door, whoever the step names. */
  anonymous?: boolean;
  /** Which of the action's ways gave this answer, such as `as an annotated tag`. */
  way?: string;
  /** It was a push, and the server looked at its refs. */
  reachedRef?: boolean;
  /** What refused it, if that was not the access rules. */
  decidedBy?: string;
}

/** One scenario's state. The Before hook calls `begin`, which sets the fields marked with `!`. */
export class AclWorld extends World {
  target!: Target;
  server!: Server;
  session!: Session;
  admin!: WatchedSsh;
  names!: Names;
  ledger!: Ledger;
  people!: People;
  rules!: DecidingRules;
  model!: ScenarioModel;
  ruleReader!: RuleReader;
  readonly evidence = new Evidence();
  readonly memory = new Memory();
  /** By `person repository`. */
  readonly clones = new Map<string, Clone>();
  /** Traces for the report, should the step in hand fail. */
  readonly traces: string[] = [];
  /** Each question that a claim about sets rests on, with the rules' verdict and what the claim wanted. */
  readonly examined: { question: Question; verdict: Verdict; wanted: boolean }[] = [];
  /** Goes up with every command that may change the server. */
  epoch = 0;
  /** How many steps so far were claims about sets, and held. */
  claimsProved = 0;
  response?: WebResponse;
  /** What the attempt in hand should give, if its step says. Only a refusal needs a control. */
  expected?: Outcome;
  /** Who makes the attempt in hand. With nobody, the suite is only setting the scene. */
  actor?: string;
  private directory?: string;

  begin(target: Target, policy: Policy, text: string): void {
    const { sandbox, settings } = target;
    this.target = target;
    this.server = target.server;
    this.session = new Session(settings.timeout);
    this.names = new Names(sandbox || settings.exactNames ? '' : uniqueSuffix(), text);
    this.rules = new DecidingRules(sandbox);
    this.equip();
    this.ledger.adopt('repository', 'gitano-admin', target.server.adminRepository);
    for (const group of siteGroups(policy)) this.ledger.adopt('group', group);
  }

  /** A world that starts where this one stands, for trials that the scenario is not to remember. Close its `people`. */
  aside(): AclWorld {
    this.folder();
    const aside = Object.assign(Object.create(this) as AclWorld, {
      evidence: new Evidence(),
      memory: Object.assign(new Memory(), { workbenches: this.memory.workbenches }),
      clones: new Map(this.clones),
    });
    aside.equip();
    aside.ledger.startFrom(this.ledger);
    aside.people.startFrom(this.people);
    aside.model.startFrom(this.model);
    return aside;
  }

  private equip(): void {
    const { target } = this;
    this.admin = new WatchedSsh(ADMIN, target.connection, this.session, (who, words, run) => {
      if (!onlyReads(words)) this.changeScene();
      return this.ruleReader.checkCommand(who, words, run);
    });
    this.ledger = new Ledger(target, this.names, this.admin);
    this.people = new People(target, this.ledger, this.admin);
    this.model = new ScenarioModel(target, this.names, this.ledger, adminOf(target, this.session));
    this.ruleReader = new RuleReader(this.model, this.names);
  }

  /** The model of the site's rules, as they stand at this point of the scenario. */
  site(): Promise<Site> {
    return this.model.site();
  }

  /** Makes an attempt and keeps it, with its plain names, for a later step to examine. */
  async attempt(
    who: string,
    action: string,
    work: () => Promise<Result>,
    expected?: Outcome,
  ): Promise<Attempt> {
    this.expected = expected;
    this.evidence.checkExamined();
    // Logging in is how a scenario shows that a user was never made.
    const isUser = who !== ADMIN && who !== ANONYMOUS;
    const real = isUser ? this.ledger[action === 'log in' ? 'real' : 'known']('user', who) : who;
    // Their key is a commit to gitano-admin, which must not come in the midst of the attempt.
    if (isUser) await this.people.admit(who);
    await this.rules.collect();
    this.actor = who;
    const { outcome, said, repository, anonymous, way, reachedRef, decidedBy } = await work()
      .catch((error: unknown): Result => {
        if (error instanceof KeyRejected && this.people.isRevoked(who))
          return { outcome: 'refused', said: error.message };
        throw error;
      })
      .finally(() => (this.actor = undefined));
    const user = anonymous ? ANONYMOUS : who === ADMIN ? this.target.sandbox?.admin : real;
    const ruling = await this.rules.find(user, repository, outcome === 'allowed');
    const attempt = {
      who,
      action,
      outcome,
      said: this.names.plain(said),
      way: way && this.names.plain(way),
      pushedTo: reachedRef ? repository : undefined,
      decidedBy: decidedBy ?? ruling?.verdict,
      trace: ruling?.trace(),
    };
    this.evidence.keep(`${who} tried to ${action}`, { attempt });
    return attempt;
  }

  /** Makes an attempt that must have a certain outcome. */
  async expect(
    expected: 'allowed' | 'refused',
    who: string,
    action: string,
    work: () => Promise<Result>,
  ): Promise<void> {
    await this.attempt(who, action, work, expected);
    expectOutcome(this.examine(), expected);
  }

  /** The last attempt, which now counts as examined. Throws Broken if the scenario has moved on since. */
  examine(): Attempt {
    const attempt = this.evidence.examine('attempt');
    if (attempt.trace) this.traces.splice(0, Infinity, attempt.trace);
    return attempt;
  }

  /** From now on, what was seen before is old evidence. */
  changeScene(): void {
    this.epoch++;
    this.evidence.expire();
  }

  /** The base URL of a public door. Throws Unchecked if this target has none. */
  door(door: Door): string {
    const found = this.target.doors[door];
    if ('url' in found) return found.url;
    throw new Unchecked(
      `${door === 'git' ? 'git://' : door} was not checked, as ${found.unchecked}`,
    );
  }

  /** A new empty folder, which goes with the scenario. */
  folder(): string {
    this.directory ??= mkdtempSync(join(scratchFolder(), 'scenario-'));
    return mkdtempSync(join(this.directory, 'w'));
  }

  /** Removes what the scenario made, on the server and here. Its own work must be cancelled first. */
  async cleanUp(isUndone = false): Promise<void> {
    const admin = adminOf(this.target);
    try {
      if (!this.target.sandbox) await this.ledger.clear(admin);
      else if (!isUndone) await this.target.sandbox.reset();
    } finally {
      this.session.transcript.push(...admin.session.transcript);
      await this.people.close();
      if (this.directory) removeFolder(this.directory);
    }
  }
}
