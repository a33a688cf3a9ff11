import { cached } from '../../lib/model/lists';
import { stepName } from '../../lib/model/people';
import { PUBLIC, type Login } from '../../lib/model/question';
import { KeyTypeRefused, type Answer } from '../clients/server';
import { Broken, KeyRejected, quoting, WrongVerdict } from '../errors';
import type { Target } from '../run/target';
import { generateKey, type Key } from '../ssh/keys';
import { UserConnection } from '../ssh/user-connection';
import { ADMIN } from './actor';
import type { Ledger } from './ledger';
import { userName } from './names';
import type { WatchedSsh } from './watched-ssh';

export const KEY_TAG = 'gitano-acl';

/** The people of a scenario: their generated keys, and one checked connection for each. */
export class People {
  private readonly keys = new Map<string, Key>();
  /** By a person's name, and for a key of another tag than their usual one by `name tag`. */
  private readonly connections = new Map<
    string,
    { connection: UserConnection; checked: Promise<WatchedSsh> }
  >();
  private readonly revoked = new Set<string>();

  /** The site's users who have been lent a key, with its tag. */
  private readonly admitted = new Map<string, string>();
  /** For each of the site's users whose own keys do not work, why not. */
  private readonly lockedOut = new Map<string, string>();

  constructor(
    private readonly target: Target,
    private readonly ledger: Ledger,
    private readonly admin: WatchedSsh,
  ) {}

  /** Gives a function that forgets the keys that are given from now on, and closes their connections. */
  checkpoint(): () => Promise<void> {
    const { keys, revoked, admitted, lockedOut } = this;
    const kept = structuredClone({ keys, revoked, admitted, lockedOut });
    const open = new Set(this.connections.values());
    return async () => {
      Object.assign(this, kept);
      const later = [...this.connections].filter(([, one]) => !open.has(one));
      await Promise.all(later.map(([name, { connection }]) => this.drop(name, connection)));
    };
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
    // Some sites take keys only by a push to their admin repository.
    if (outcome === 'refused' && this.target.mayAlterSite)
      await this.target.lendKey(this.admin, real, KEY_TAG, key.public);
    else if (outcome !== 'allowed')
      throw new WrongVerdict(quoting(`admin could not give ${name} a key`, said));
    this.keys.set(name, key);
    await this.revoke(name);
    this.restore(name);
    this.target.inAdvance(() => this.ssh(name));
  }

  /** From now on a rejected key is the expected answer. A kept connection would hide it. */
  async revoke(name: string): Promise<void> {
    this.revoked.add(name);
    for (const [key, { connection }] of [...this.connections])
      if (key.split(' ')[0] === name) await this.drop(key, connection);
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
    return name !== ADMIN && this.ledger.isOutOfReach('user', name);
  }

  /** The scenario has removed their key, or them. */
  isRevoked(name: string): boolean {
    return this.revoked.has(name);
  }

  /** For such a person, a rejected key is a refusal. */
  hasNoKey(name: string): boolean {
    return this.revoked.has(name) || this.lockedOut.has(name);
  }

  /** A person's connection: their usual one, or with a key of some tag, or in another's name. */
  async ssh(name: string, { as, keyTag }: Omit<Login, 'door'> = {}): Promise<WatchedSsh> {
    const ssh = name === ADMIN ? this.admin : await this.connected(name, keyTag);
    if (!as) return ssh;
    const other = stepName(as);
    const real = this.ledger.stateOf('user', other) ? this.ledger.real('user', other) : as.name;
    return ssh.actingAs(this.target.server.actingCommand, real);
  }

  async close(): Promise<void> {
    await Promise.all([...this.connections.values()].map(({ connection }) => connection.close()));
  }

  /** On a sandbox, one of the site's own users gets a key when a step first needs one, unless the server would skip theirs. */
  async admit(name: string): Promise<void> {
    const isSites = this.ledger.stateOf('user', name) === 'site';
    if (name === ADMIN || !isSites || this.isOutOfReach(name) || this.admitted.has(name)) return;
    this.admitted.set(name, KEY_TAG);
    // Rules can look at a key's tag, so it takes the place of one of their own.
    const { tag = KEY_TAG, whyLockedOut } = await this.target.loginOf(userName(name));
    if (whyLockedOut) return void this.lockedOut.set(name, whyLockedOut);
    this.admitted.set(name, tag);
    await this.target.lendKey(this.admin, userName(name), tag, this.keyOf(name).public);
  }

  /** The tag of the key with which a person usually logs in. */
  tagOf(name: string): string {
    return this.admitted.get(name) ?? KEY_TAG;
  }

  private async connected(name: string, keyTag?: string): Promise<WatchedSsh> {
    if (name === PUBLIC)
      throw new Broken('anonymous has no ssh key. Use git, http or cgit for the public.');
    if (this.isOutOfReach(name))
      throw new Broken(
        `${name} is a real user of a live server, so steps can only ask whether they can read a repository or start a push. Tag the scenario @sandbox to act as them.`,
      );
    const real = this.ledger.real('user', name);
    if (!this.revoked.has(name)) this.ledger.own('user', name);
    await this.admit(name);
    const tag = keyTag === this.tagOf(name) ? undefined : keyTag;
    const id = tag ? `${name} ${tag}` : name;
    return cached(this.connections, id, () => {
      const { target, admin } = this;
      const key = tag ? generateKey(target.keyType) : this.keyOf(name);
      const connection = new UserConnection(name, key, target.route, target.connection);
      const ssh = admin.forUser(name, connection);
      const checked = (tag ? target.lendKey(admin, real, tag, key.public) : Promise.resolve())
        .then(() => target.checkLogin(ssh, real))
        .then(() => ssh)
        .catch((error: Error) => Promise.reject(this.explained(name, error)));
      checked.catch(() => this.drop(id, connection));
      return { connection, checked };
    }).checked;
  }

  private explained(name: string, error: Error): Error {
    const why = error instanceof KeyRejected && this.lockedOut.get(name);
    return why ? new KeyRejected(`${name} has no key that works. ${why}.`) : error;
  }

  private async drop(name: string, connection: UserConnection): Promise<void> {
    if (this.connections.get(name)?.connection === connection) this.connections.delete(name);
    await connection.close();
  }
}
