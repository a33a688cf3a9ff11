import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { World } from '@cucumber/cucumber';
import { expectOutcome, type Attempt } from './scenario/attempt';
import type { Clone } from './clients/clone';
import type { Answer, Outcome, Server } from './clients/server';
import { Session } from './tasks/session';
import type { Ssh } from './ssh/ssh';
import type { WebResponse } from './clients/http';
import { Broken, KeyRejected, Unchecked } from './errors';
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
}

/** One scenario's state. The Before hook calls `begin`, which sets the fields marked with `!`. */
export class AclWorld extends World {
  target!: Target;
  server!: Server;
  session!: Session;
  admin!: Ssh;
  names!: Names;
  ledger!: Ledger;
  people!: People;
  rules!: DecidingRules;
  /** By `person repository`. */
  readonly clones = new Map<string, Clone>();
  /** Traces for the report, should the step in hand fail. */
  readonly traces: string[] = [];
  /** Goes up with everything that the server allows, so that older evidence can be told apart. */
  epoch = 0;
  response?: WebResponse;
  /** What the attempt in hand should give, if its step says. Only a refusal needs a control. */
  expected?: Outcome;
  private directory?: string;
  private last?: Attempt;
  private unexamined?: string;

  begin(target: Target, policy: Policy, text: string): void {
    this.target = target;
    this.server = target.server;
    this.session = new Session(target.settings.timeout);
    this.admin = adminOf(target, this.session);
    this.names = new Names(
      target.sandbox || target.settings.exactNames ? '' : uniqueSuffix(),
      text,
    );
    this.rules = new DecidingRules(target.sandbox);
    this.ledger = new Ledger(target, this.names, this.admin);
    this.people = new People(target, this.ledger, this.admin);
    this.ledger.adopt('repository', 'gitano-admin', target.server.adminRepository);
    for (const group of siteGroups(policy)) this.ledger.adopt('group', group);
  }

  /** Makes an attempt and keeps it, with its plain names, for a later step to examine. */
  async attempt(
    who: string,
    action: string,
    work: () => Promise<Result>,
    expected?: Outcome,
  ): Promise<Attempt> {
    this.expected = expected;
    this.checkExamined();
    if (who !== ADMIN && who !== ANONYMOUS) this.ledger.known('user', who);
    await this.rules.collect();
    const result = await work().catch((error: unknown): Result => {
      if (error instanceof KeyRejected && this.people.isRevoked(who))
        return { outcome: 'refused', said: error.message };
      throw error;
    });
    const { outcome, said, repository, anonymous } = result;
    if (outcome === 'allowed' && !anonymous) this.epoch++;
    const user = anonymous
      ? ANONYMOUS
      : who === ADMIN
        ? this.target.sandbox?.admin
        : this.ledger.known('user', who);
    const ruling = await this.rules.find(user, repository, outcome === 'allowed');
    const [decidedBy, trace] = [ruling?.verdict, ruling?.trace()];
    this.awaitExamination(`${who} tried to ${action}`);
    return (this.last = { who, action, outcome, said: this.names.plain(said), decidedBy, trace });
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

  /** The last attempt, which now counts as examined. */
  examine(): Attempt {
    if (!this.last)
      throw new Broken(
        'No attempt has been made yet. Put a step like "When ann attempts to ..." before this one.',
      );
    this.markExamined();
    if (this.last.trace) this.traces.splice(0, Infinity, this.last.trace);
    return this.last;
  }

  awaitExamination(what: string): void {
    this.unexamined = what;
    this.last = undefined;
  }

  markExamined(): void {
    this.unexamined = undefined;
  }

  checkExamined(): void {
    if (!this.unexamined) return;
    throw new Broken(
      `${this.unexamined}, but no step examined the result. Follow it with a step such as "Then the attempt is refused".`,
    );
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
  async cleanUp(): Promise<void> {
    const admin = adminOf(this.target);
    try {
      await (this.target.sandbox?.reset() ?? this.ledger.clear(admin));
    } finally {
      this.session.transcript.push(...admin.session.transcript);
      await this.people.close();
      if (this.directory) rmSync(this.directory, { recursive: true, force: true });
    }
  }
}

/** Gives each scenario its own value, made on first use. */
export function perScenario<T>(make: (world: AclWorld) => T): (world: AclWorld) => T {
  const values = new WeakMap<AclWorld, T>();
  return (world) => {
    if (!values.has(world)) values.set(world, make(world));
    return values.get(world) as T;
  };
}
