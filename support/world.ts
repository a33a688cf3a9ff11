import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { World } from '@cucumber/cucumber';
import type { Case, Claim } from '../lib/model/claim';
import { PUBLIC, type PublicDoor } from '../lib/model/question';
import type { Site } from '../lib/model/site';
import { removeFolder } from '../lib/system/folders';
import type { Clone } from './clients/clone';
import type { WebResponse } from './clients/http';
import type { Server } from './clients/server';
import { Broken, KeyRejected, quoting, Unchecked } from './errors';
import { siteGroups, type Policy } from './run/policies';
import { scratchFolder } from './run/scratch';
import { adminOf, notChecked, type Target, type Undo } from './run/target';
import { ADMIN, type Actor } from './scenario/actor';
import { expectOutcome, type Attempt, type Result } from './scenario/attempt';
import { DecidingRules } from './scenario/deciding-rules';
import { Evidence } from './scenario/evidence';
import { Ledger } from './scenario/ledger';
import { Memory } from './scenario/memory';
import { ScenarioModel } from './scenario/model';
import { ADMIN_REPOSITORY_WORD, Names } from './scenario/names';
import { People } from './scenario/people';
import { RuleReader } from './scenario/rule-reader';
import { onlyReads } from './scenario/sent-commands';
import { WatchedSsh } from './scenario/watched-ssh';
import { Session } from './tasks/session';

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
  /** Each claim that the rules have been asked about, with the cases that their answer rests on. */
  readonly examined: { claim: Claim; cases: Case[] }[] = [];
  /** Goes up with every command that may change the server. */
  epoch = 0;
  /** How many steps so far were claims about sets, and held. */
  claimsProved = 0;
  response?: WebResponse;

  private directory?: string;

  begin(target: Target, policy: Policy, text: string): void {
    this.target = target;
    this.server = target.server;
    this.session = new Session(target.settings.timeout);
    this.names = new Names(target.newSuffix(), text);
    this.rules = new DecidingRules(target);
    this.admin = new WatchedSsh(ADMIN, target.connection, this.session, (who, words, run) => {
      if (!onlyReads(words)) this.changeScene();
      return this.ruleReader.checkCommand(who, words, run);
    });
    this.ledger = new Ledger(target, this.names, this.admin);
    this.people = new People(target, this.ledger, this.admin);
    const facts = target.factsWith(this.ledger, adminOf(target, this.session));
    this.model = new ScenarioModel(target, this.names, this.ledger, facts);
    this.ruleReader = new RuleReader(target, this.model, this.names);
    this.ledger.adopt('repository', ADMIN_REPOSITORY_WORD, target.server.adminRepository);
    for (const group of siteGroups(policy)) this.ledger.adopt('group', group);
  }

  /**
   * Gives a function that puts the scenario back as it stands now, and the server too if it is a
   * sandbox. `repositories` are the only ones that will change, if that is known.
   */
  checkpoint(repositories?: string[]): Undo {
    const { epoch, target } = this;
    const clones = new Map(this.clones);
    const [people, ledger] = [this.people.checkpoint(), this.ledger.checkpoint()];
    const server = target.checkpoint?.(repositories);
    return async () => {
      await people();
      ledger();
      await server?.();
      this.memory.forgetServer();
      Object.assign(this, { clones }, server && { epoch });
    };
  }

  /** The model of the site's rules. A sandbox's shows all that the scenario has done so far. */
  site(): Promise<Site> {
    return this.target.model();
  }

  /** The connection over which someone acts. */
  sshOf({ who, login }: Actor): Promise<WatchedSsh> {
    return this.people.ssh(who, login);
  }

  /** Makes an attempt, and finds the rule that decided it. What it gives has plain names. */
  async attempt(actor: Actor, action: string, work: () => Promise<Result>): Promise<Attempt> {
    const [{ who }, { doubt }] = [actor, this.target];
    if (doubt && who !== ADMIN)
      throw new Broken(quoting(`No verdict on whether ${who} can ${action}:`, doubt));
    // Their key is a commit to gitano-admin, which must not come in the midst of the attempt.
    await this.people.admit(who);
    await this.rules.collect();
    const { outcome, said, repository, anonymous, way, reachedRef, decidedBy } = await work().catch(
      (error: unknown): Result => {
        if (error instanceof KeyRejected && this.people.hasNoKey(who))
          return { outcome: 'refused', said: error.message };
        throw error;
      },
    );
    const user = anonymous
      ? PUBLIC
      : who === ADMIN
        ? await this.target.adminName()
        : this.model.nameOf(who);
    const ruling = await this.rules.find(user, repository, outcome === 'allowed');
    return {
      who,
      action,
      outcome,
      said: this.names.plain(said),
      way: way && this.names.plain(way),
      pushedTo: reachedRef ? repository : undefined,
      isRefusedByGit: decidedBy !== undefined,
      decidedBy: decidedBy ?? ruling?.verdict,
      trace: ruling?.trace(),
    };
  }

  /** Keeps an attempt for a later step to examine. If an outcome is expected, it is examined now. */
  keep(attempt: Attempt, expected?: Actor['expected']): void {
    this.evidence.keep(`${attempt.who} tried to ${attempt.action}`, { attempt });
    if (expected) expectOutcome(this.examine(), expected);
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
  door(door: PublicDoor): string {
    const found = this.target.doors[door];
    if ('url' in found) return found.url;
    throw new Unchecked(notChecked(door, found.unchecked));
  }

  /** Whether the suite runs that door itself, so that what it answers can be taken as it comes. */
  ownsDoor(door: PublicDoor): boolean {
    const found = this.target.doors[door];
    return 'url' in found && found.isOwn;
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
      await this.target.cleanUp(() => this.ledger.clear(admin), isUndone);
    } finally {
      this.session.transcript.push(...admin.session.transcript);
      await this.people.close();
      if (this.directory) removeFolder(this.directory);
    }
  }
}
