import type { Way } from '../../lib/model/question';
import { generateKey, type Key } from '../ssh/keys';
import { KeyTypeRefused, type Answer } from '../clients/server';
import { UserConnection } from '../ssh/user-connection';
import { Broken, KeyRejected, quoting, WrongVerdict } from '../errors';
import { needed } from './attempt';
import type { Ledger } from './ledger';
import { userName } from './names';
import type { WatchedSsh } from './watched-ssh';
import type { Target } from '../run/target';

export const ADMIN = 'admin';
export const ANONYMOUS = 'anonymous';
export const KEY_TAG = 'gitano-acl';

/** The people of a scenario: their generated keys, and one checked connection for each. */
export class People {
  /** These are for the trial of a claim, and go with it. */
  private isAside = false;
  private readonly keys = new Map<string, Key>();
  private readonly connections = new Map<
    string,
    { connection: UserConnection; checked: Promise<WatchedSsh> }
  >();
  private readonly revoked = new Set<string>();
  /** Logins that take the place of people's usual ones, while a route is tried. */
  private readonly detours = new Map<string, { way?: Way; ssh: WatchedSsh }>();
  /** The site's users who have been lent a key, with its tag. */
  private readonly admitted = new Map<string, string>();
  /** For each of the site's users whose own keys do not work, why not. */
  private readonly lockedOut = new Map<string, string>();

  constructor(
    private readonly target: Target,
    private readonly ledger: Ledger,
    private readonly admin: WatchedSsh,
  ) {}

  /** Takes a copy of the keys that another has, and none of its connections. */
  startFrom(other: People): void {
    this.isAside = true;
    for (const [name, key] of other.keys) this.keys.set(name, key);
    for (const [name, why] of other.lockedOut) this.lockedOut.set(name, why);
    for (const name of other.revoked) this.revoked.add(name);
    for (const [name, tag] of other.admitted) this.admitted.set(name, tag);
  }

  keyOf(name: string): Key {
    const key = this.keys.get(name) ?? generateKey(this.target.keyType);
    this.keys.set(name, key);
    return key;
  }

  /** Sends a key that `send` is given, and again as RSA if the server is too old for ed25519. */
  async offerKey(first: Key, send: (key: Key) => Promise<Answer>): Promise<Answer & { key: Key }> {
    try {
      return { ...(await send(first)), key: first };
    } catch (error) {
      if (!(error instanceof KeyTypeRefused) || first.public.startsWith('ssh-rsa')) throw error;
      this.target.keyType = 'rsa';
      return this.offerKey(generateKey('rsa'), send);
    }
  }

  /** Has the admin give a new user their key. */
  async enrol(name: string): Promise<void> {
    const real = this.ledger.known('user', name);
    const { outcome, said, key } = await this.offerKey(this.keyOf(name), (offered) =>
      this.target.server.addKey(this.admin, real, KEY_TAG, offered.public),
    );
    // Someone who only stands for those to come needs no key by the rules' leave.
    if (outcome === 'refused' && this.isAside && this.target.sandbox)
      await this.target.sandbox.addKey(real, KEY_TAG, key.public);
    else if (outcome !== 'allowed')
      throw new WrongVerdict(quoting(`admin could not give ${name} a key`, said));
    this.keys.set(name, key);
    await this.revoke(name);
    this.restore(name);
    // A live server's handshake overlaps the next steps. If it fails, the user's first step tries again.
    if (!this.target.sandbox) this.ssh(name).catch(() => undefined);
  }

  /** From now on a rejected key is the expected answer. A kept connection would hide it. */
  async revoke(name: string): Promise<void> {
    this.revoked.add(name);
    await this.connections.get(name)?.connection.close();
    this.connections.delete(name);
  }

  /** The key turned out to work still. */
  restore(name: string): void {
    this.revoked.delete(name);
  }

  /** A renamed user keeps their key. */
  handOver(from: string, to: string): void {
    this.keys.set(to, this.keyOf(from));
    this.keys.delete(from);
    this.admitted.set(to, this.tagOf(from));
    this.restore(to);
  }

  /** One of a live server's own users, who is asked about and never altered. */
  isOutOfReach(name: string): boolean {
    return name !== ADMIN && !this.target.sandbox && this.ledger.stateOf('user', name) === 'site';
  }

  isRevoked(name: string): boolean {
    return this.revoked.has(name) || this.lockedOut.has(name);
  }

  async ssh(name: string): Promise<WatchedSsh> {
    const detour = this.detours.get(name);
    if (detour) return detour.ssh;
    if (name === ADMIN) return this.admin;
    if (name === ANONYMOUS)
      throw new Broken('anonymous has no ssh key. Use git, http or cgit for the public.');
    if (this.isOutOfReach(name))
      throw new Broken(
        `${name} is a real user of a live server, so steps can only ask whether they can read a repository or start a push. Tag the scenario @sandbox to act as them.`,
      );
    const real = this.ledger.real('user', name);
    if (!this.revoked.has(name)) this.ledger.own('user', name);
    let kept = this.connections.get(name);
    if (!kept) {
      const connection = new UserConnection(
        name,
        this.keyOf(name),
        this.target.route,
        this.target.connection,
      );
      const ssh = this.admin.forUser(name, connection);
      kept = {
        connection,
        checked: this.admit(name)
          .then(() => this.check(ssh, real))
          .catch((error: Error) => Promise.reject(this.explained(name, error))),
      };
      this.connections.set(name, kept);
      kept.checked.catch(() => this.drop(name, connection));
    }
    return kept.checked;
  }

  /** During `work`, this person logs in as the way says: with a key of its tag, or under `as`. */
  async loggingIn<T>(name: string, way: Way | undefined, work: () => Promise<T>): Promise<T> {
    const { as, keyTag = this.tagOf(name) } = way ?? {};
    const isUsualKey = keyTag === this.tagOf(name) || name === ADMIN;
    if (!as && isUsualKey) return work();
    const lent = isUsualKey ? undefined : await this.lend(name, keyTag);
    try {
      const ssh = lent?.ssh ?? (await this.ssh(name));
      this.detours.set(name, { way, ssh: as ? ssh.actingAs(as) : ssh });
      return await work();
    } finally {
      this.detours.delete(name);
      await lent?.end();
    }
  }

  /** The way by which this person is logging in, if it is not the usual one. */
  wayOf(name: string): Way | undefined {
    return this.detours.get(name)?.way;
  }

  async close(): Promise<void> {
    await Promise.all([...this.connections.values()].map(({ connection }) => connection.close()));
  }

  /** One of the site's own users gets a key when a step first needs one, unless the server would skip theirs. */
  async admit(name: string): Promise<void> {
    if (this.ledger.stateOf('user', name) !== 'site' || this.admitted.has(name)) return;
    this.admitted.set(name, KEY_TAG);
    const why = this.target.sandbox?.whyLockedOut(userName(name));
    if (why) return void this.lockedOut.set(name, why);
    // Rules can look at a key's tag, so it takes the place of one of their own.
    const [tag = KEY_TAG] = await this.tagsOf(userName(name));
    this.admitted.set(name, tag);
    await this.target.sandbox?.addKey(userName(name), tag, this.keyOf(name).public);
  }

  /** The tag of the key with which a person usually logs in. */
  tagOf(name: string): string {
    return this.admitted.get(name) ?? KEY_TAG;
  }

  /** Those of a user's working keys, on a sandbox. */
  private async tagsOf(real: string): Promise<string[]> {
    const { sandbox, kind } = this.target;
    const site = kind.hasCommands ? await sandbox?.model() : undefined;
    const keys = site?.people.find(({ name }) => name === real)?.keys ?? [];
    return keys.flatMap(({ tag, problem }) => (tag && !problem ? tag : []));
  }

  private explained(name: string, error: Error): Error {
    const why = error instanceof KeyRejected && this.lockedOut.get(name);
    return why ? new KeyRejected(`${name} has no key that works. ${why}.`) : error;
  }

  /** On a sandbox it takes the place of any key that has the tag. Otherwise `end` takes it back. */
  private async lend(
    name: string,
    tag: string,
  ): Promise<{ ssh: WatchedSsh; end: () => Promise<void> }> {
    const { sandbox, server, route, keyType } = this.target;
    const [real, key] = [this.ledger.own('user', name), generateKey(keyType)];
    const isHeld = (await this.tagsOf(real)).includes(tag);
    if (isHeld) await sandbox?.addKey(real, tag, key.public);
    else needed(await server.addKey(this.admin, real, tag, key.public), `lend ${name} a key`);
    const connection = new UserConnection(name, key, route, this.target.connection);
    const end = async (): Promise<void> => {
      await connection.close();
      if (!isHeld && (await server.exists(this.admin, 'user', real)))
        needed(await server.removeKey(this.admin, real, tag), `take back a key of ${name}`);
    };
    return { ssh: this.admin.forUser(name, connection), end };
  }

  private async drop(name: string, connection: UserConnection): Promise<void> {
    if (this.connections.get(name)?.connection === connection) this.connections.delete(name);
    await connection.close();
  }

  private async check(ssh: WatchedSsh, real: string): Promise<WatchedSsh> {
    // A sandbox knows whose each key is.
    if (this.target.sandbox) return ssh.connect().then(() => ssh);
    const { outcome, names, said } = await this.target.server.whoami(ssh);
    // Someone who may do nothing cannot ask this either. Their key is new, and nobody else has it.
    if (outcome !== 'refused' && names[0] !== real)
      throw new Broken(
        quoting(`The server takes ${ssh.name}'s key for ${names[0] ?? 'nobody'}:`, said),
      );
    return ssh;
  }
}
