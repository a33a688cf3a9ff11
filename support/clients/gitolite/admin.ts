// Reads and changes gitolite-admin as the person given, with as few pushes as will do.
import { setImmediate } from 'node:timers/promises';
import type { Files } from '../../../lib/model/question';
import { Broken, quoting } from '../../errors';
import type { Ssh } from '../../ssh/ssh';
import { inTurn, retrying } from '../../tasks/retry';
import { Checkout } from './checkout';
import { AdminMirror } from './mirror';
import { withPushLock } from './push-lock';
import { missedHook } from './replies';
import { NotSent } from '../remote';
import type { Answer, Server } from '../server';

/** It reads as a commit's subject. */
type Summary = [verb: string, kind: 'user' | 'group', name: string];

interface Change {
  summary: Summary;
  edit: (checkout: Checkout) => void;
}

/** A sandbox's files, which its administrator reads and changes with no fetch or push. */
export interface Disk {
  files(): Promise<Files>;
  /** Undefined removes a file. */
  edit(changes: Record<string, string | undefined>): Promise<void>;
}

const TRIES = 12;
const ALLOWED: Answer = { outcome: 'allowed', said: '' };
/** Another push moved the branch first. */
const RACE = /cannot lock ref|failed to update ref|incorrect old value|reference already exists/;

class LostRace extends Broken {}

export class GitoliteAdmin {
  private readonly oneAtATime = inTurn();
  private readonly mirror: AdminMirror;
  private readonly held = new WeakMap<Ssh, Change[]>();
  /** Held changes are made again on the newest head, so one look at the server is enough for them. */
  private readonly hasLooked = new WeakSet<Ssh>();
  /** What has not had its turn yet, and so can still be shared. */
  private readonly nextPush = new WeakMap<Ssh, { changes: Change[]; answer: Promise<Answer> }>();
  private readonly nextFetch = new WeakMap<Ssh, Promise<Answer>>();

  constructor(
    server: Server,
    private readonly scratch: string,
    private readonly isPrivateCopy: boolean,
    private readonly disk?: Disk,
  ) {
    this.mirror = new AdminMirror(server, scratch);
  }

  async view<T>(by: Ssh, look: (checkout: Checkout) => T): Promise<Answer & { seen?: T }> {
    const held = this.held.get(by) ?? [];
    const disk = this.diskFor(by);
    if (disk) return { ...ALLOWED, seen: look(this.edited(await disk.files(), held)) };
    const answer = held.length > 0 && this.hasLooked.has(by) ? ALLOWED : await this.fetch(by);
    const { latest } = this.mirror;
    if (answer.outcome !== 'allowed' || !latest) return answer;
    this.hasLooked.add(by);
    return { ...answer, seen: look(this.edited(latest.files, held)) };
  }

  /** Gitolite recompiles on every push, so changes that one person makes together share one. */
  change(by: Ssh, summary: Summary, edit: Change['edit']): Promise<Answer> {
    if (this.held.get(by)?.push({ summary, edit })) return Promise.resolve(ALLOWED);
    let next = this.nextPush.get(by);
    if (!next) {
      const changes: Change[] = [];
      const answer = this.oneAtATime(async () => {
        await setImmediate();
        this.nextPush.delete(by);
        return this.send(by, changes);
      });
      this.nextPush.set(by, (next = { changes, answer }));
    }
    next.changes.push({ summary, edit });
    return next.answer;
  }

  hold(by: Ssh): void {
    if (!this.held.has(by)) this.held.set(by, []);
  }

  async release(by: Ssh): Promise<Answer> {
    const changes = this.held.get(by) ?? [];
    this.held.delete(by);
    return changes.length > 0 ? this.oneAtATime(() => this.send(by, changes)) : ALLOWED;
  }

  private fetch(by: Ssh): Promise<Answer> {
    const answer =
      this.nextFetch.get(by) ??
      this.oneAtATime(async () => {
        await setImmediate();
        this.nextFetch.delete(by);
        return this.mirror.fetch(by);
      });
    this.nextFetch.set(by, answer);
    return answer;
  }

  /** A push that loses a race is made again on the new head. A refusal is final. */
  private send(by: Ssh, changes: Change[]): Promise<Answer> {
    const summary = changes.map((change) => change.summary.join(' ')).join(', ');
    const disk = this.diskFor(by);
    if (disk) return this.write(disk, changes);
    const once = async (): Promise<Answer> => {
      const fetched = await this.mirror.fetch(by);
      const { latest } = this.mirror;
      if (fetched.outcome !== 'allowed' || !latest) return fetched;
      const { files } = this.edited(latest.files, changes);
      const { outcome, said } = await this.mirror.push(by, files, `gitano-acl: ${summary}`);
      // After an accepted push, FATAL means that Gitolite did not get to apply it.
      if (missedHook(said) || (outcome === 'allowed' ? said.includes('FATAL') : RACE.test(said)))
        throw new LostRace(quoting(`Gitolite did not take the change "${summary}":`, said));
      return { outcome, said };
    };
    const run = (): Promise<Answer> =>
      retrying(TRIES, (error) => error instanceof LostRace || error instanceof NotSent, once);
    return this.isPrivateCopy ? run() : withPushLock(this.scratch, by.session.seconds, run);
  }

  private diskFor(by: Ssh): Disk | undefined {
    return by.name === 'admin' ? this.disk : undefined;
  }

  private async write(disk: Disk, changes: Change[]): Promise<Answer> {
    const before = await disk.files();
    const { files } = this.edited(before, changes);
    const paths = [...before.keys(), ...files.keys()].filter(
      (path) => before.get(path) !== files.get(path),
    );
    await disk.edit(Object.fromEntries(paths.map((path) => [path, files.get(path)])));
    return ALLOWED;
  }

  private edited(files: Files, changes: Change[]): Checkout {
    const checkout = new Checkout(files, this.isPrivateCopy);
    for (const { edit } of changes) edit(checkout);
    return checkout;
  }
}
