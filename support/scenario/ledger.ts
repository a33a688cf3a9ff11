import { didYouMean } from '../../lace/suggest';
import { PendingRemovals } from '../cleanup/pending';
import type { Kind } from '../clients/server';
import type { Ssh } from '../ssh/ssh';
import { Broken } from '../errors';
import type { Thing } from '../cleanup/journal';
import type { Names } from './names';
import { stopIfInterrupted } from '../run/signals';
import type { Target } from '../run/target';

interface Entry {
  real: string;
  /** `site` is the server's own, and may only be looked at or joined. */
  state: 'claimed' | 'present' | 'gone' | 'site';
}

const RESERVED = ['admin', 'anonymous'];

/** What a scenario has made. Steps reach real names only through it, and so touch nothing else. */
export class Ledger {
  private readonly entries: Record<Kind, Map<string, Entry>> = {
    user: new Map(),
    group: new Map(),
    repository: new Map(),
  };
  private readonly pending: PendingRemovals;

  constructor(
    private readonly target: Target,
    private readonly names: Names,
    private readonly admin: Ssh,
  ) {
    this.pending = new PendingRemovals(target.server, target.journal);
  }

  /** Records the undo for something that is about to be created, and gives its real name. */
  async claim(kind: Kind, name: string): Promise<string> {
    const state = this.stateOf(kind, name);
    if (state === 'site' || (kind === 'user' && RESERVED.includes(name))) {
      throw new Broken(
        `The ${kind} ${name} belongs to the site, so a scenario cannot create it. Choose another name.`,
      );
    }
    if (state === 'present')
      throw new Broken(`This scenario has already made the ${kind} ${name}.`);
    const real = this.names[kind](name);
    const mayClash = !this.names.suffix && !this.target.sandbox;
    if (mayClash && (await this.target.server.exists(this.admin, kind, real))) {
      throw new Broken(
        `The ${kind} ${name} already exists on the server, and was left alone. Choose another name, or unset ACL_EXACT_NAMES.`,
      );
    }
    // A command begun now might be cut off, and then finish on the server after cleanup.
    stopIfInterrupted();
    this.remember({ kind, name: real });
    this.entries[kind].set(name, { real, state: 'claimed' });
    return real;
  }

  /** Records what reading back has shown. */
  settle(kind: Kind, name: string, exists: boolean): void {
    const real = this.known(kind, name);
    this.entries[kind].set(name, { real, state: exists ? 'present' : 'gone' });
    if (!exists) this.forget({ kind, name: real });
  }

  /** Lets steps look at something that the site has, under its own name. */
  adopt(kind: Kind, name: string, real = name): void {
    if (this.stateOf(kind, name) === 'present')
      throw new Broken(`This scenario made the ${kind} ${name}, so it is not the site's.`);
    this.names.keep(name);
    this.entries[kind].set(name, { real, state: 'site' });
  }

  stateOf(kind: Kind, name: string): Entry['state'] | undefined {
    return this.entry(kind, name)?.state;
  }

  /** The plain names of what the scenario has made, and not removed. */
  present(kind: Kind): string[] {
    return [...this.entries[kind].keys()].filter((name) => this.stateOf(kind, name) === 'present');
  }

  /** The real name of something to look at, which may be gone. A misspelt name would pass any "can't". */
  known(kind: Kind, name: string): string {
    const entry = this.entry(kind, name);
    if (entry) return entry.real;
    const hint =
      didYouMean(name, [
        ...this.entries[kind].keys(),
        ...(this.target.sandbox?.residents(kind) ?? []),
      ]) || '. Create it in an earlier step.';
    throw new Broken(`This scenario never made a ${kind} called ${name}${hint}`);
  }

  /** The real name of something that an attempt might alter. */
  own(kind: Kind, name: string): string {
    const real = this.known(kind, name);
    const state = this.stateOf(kind, name);
    if (state === 'present' || (state === 'site' && this.target.sandbox)) return real;
    throw new Broken(
      state === 'site'
        ? `This step could alter the ${kind} ${name}, which belongs to the site. Tag the scenario @sandbox, to run it only on a private copy of the site.`
        : `The ${kind} ${name} does not exist at this point of the scenario.`,
    );
  }

  remember(thing: Thing): void {
    this.pending.add(thing);
  }

  forget(thing: Thing): void {
    this.pending.forget(thing);
  }

  /** Removes all that the scenario made, or might have. Throws Broken with what remains. */
  clear(admin: Ssh): Promise<void> {
    return this.pending.remove(admin, (thing) => this.mayYetAppear(thing));
  }

  /** On a sandbox, the site's own need no introduction. */
  private entry(kind: Kind, name: string): Entry | undefined {
    const isResident = this.target.sandbox?.residents(kind).has(name);
    return this.entries[kind].get(name) ?? (isResident ? { real: name, state: 'site' } : undefined);
  }

  /** A command that timed out may still finish on the server, so its unique name stays in the journal. */
  private mayYetAppear({ kind, name }: Thing): boolean {
    return (
      kind !== 'membership' &&
      this.names.suffix !== '' &&
      this.stateOf(kind, this.names.plain(name)) === 'claimed'
    );
  }
}
