import type { Files } from '../../../lib/gitolite/conf/statements';
import type { ServerFacts } from '../../../lib/model/snapshot';
import { Broken, quoting, Unchecked } from '../../errors';
import type { Ssh } from '../../ssh/ssh';
import type { Session } from '../../tasks/session';
import { markFor } from '../mark';
import {
  countLines,
  type Answer,
  type Asking,
  type Kind,
  type Labelled,
  type Listing,
  type NewLogin,
  type Probe,
  type Readiness,
  type Rights,
  type Server,
} from '../server';
import { GitoliteAdmin, type Disk } from './admin';
import { gitoliteOverSsh } from './facts';
import { readinessOf } from './readiness';
import { ask, askIfEnabled, greeted, judge, refusedRef, rightsInInfo } from './replies';
import { adviceOnSudo } from './sudo-advice';
import { ADMIN_REPOSITORY, WildRepositories } from './wild-repositories';

/** Gitolite 3. Users and groups are edits of gitolite-admin, and repositories are wild ones. */
export class Gitolite implements Server {
  readonly adminRepository = ADMIN_REPOSITORY;
  readonly suitsWorkers = false;
  readonly actingCommand = 'sudo';
  readonly judge = judge;
  readonly refusedRef = refusedRef;
  readonly batch: GitoliteAdmin;
  private readonly wild: WildRepositories;
  private readonly isPrivateCopy: boolean;
  private sudoAdvice?: Promise<string>;

  /** On a private copy, the site's own users and groups can be changed too. */
  constructor(
    scratch: string,
    { isPrivateCopy = false, disk }: { isPrivateCopy?: boolean; disk?: Disk } = {},
  ) {
    this.isPrivateCopy = isPrivateCopy;
    this.batch = new GitoliteAdmin(this, scratch, isPrivateCopy, disk);
    this.wild = new WildRepositories(isPrivateCopy);
  }

  async checkSite(admin: Ssh): Promise<void> {
    if (!this.isPrivateCopy) await this.filesOf(admin);
  }

  async readiness(admin: Ssh, kinds: Kind[], probe: Probe): Promise<Readiness> {
    return readinessOf({ server: this, admin, files: await this.filesOf(admin), probe }, kinds);
  }

  async whoami(by: Ssh): Promise<Listing> {
    // The pattern matches no repository, which leaves only the greeting.
    const answer = await ask(by, ['info', 'gitano-acl-no-repository']);
    const name = greeted(answer.said);
    return { ...answer, names: name ? [name] : [] };
  }

  async list(by: Ssh, kind: Kind): Promise<Listing> {
    if (kind === 'repository') {
      const answer = await ask(by, ['info'], countLines);
      return { ...answer, names: [...rightsInInfo(answer.said).keys()] };
    }
    const { seen = [], ...answer } = await this.batch.view(by, (conf) => conf[`${kind}s`]());
    return { ...answer, names: seen };
  }

  async rightsOf(admin: Ssh, user?: string): Promise<Rights> {
    if (!user) return rightsInInfo((await this.list(admin, 'repository')).said);
    const { stdout, stderr } = await admin.run(['sudo', user, 'info'], '', countLines);
    if (greeted(stdout) === user) return rightsInInfo(stdout);
    this.sudoAdvice ??= this.filesOf(admin).then(adviceOnSudo);
    const headline = `Gitolite does not say what ${user} may do. ${await this.sudoAdvice}`;
    throw new Broken(quoting(headline, stderr));
  }

  facts(admin: Ssh, asking: Asking): Promise<ServerFacts> {
    return gitoliteOverSsh(admin, asking);
  }

  async exists(admin: Ssh, kind: Kind, name: string): Promise<boolean> {
    if (kind === 'repository') return this.wild.exists(admin, name);
    const { outcome, names, said } = await this.list(admin, kind);
    if (outcome === 'allowed') return names.includes(name);
    throw new Broken(quoting(`The administrator cannot list the ${kind}s:`, said));
  }

  async members(by: Ssh, group: string): Promise<Listing> {
    const { seen = [], ...answer } = await this.batch.view(by, (conf) => conf.members(group));
    return { ...answer, names: seen };
  }

  create(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    if (kind === 'repository') return this.wild.create(by, name);
    const mark = markFor(kind, name);
    return this.batch.change(by, ['add', kind, name], (conf) => conf.create(kind, name, mark));
  }

  remove(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    if (kind === 'repository') return this.wild.remove(by, name);
    return this.batch.change(by, ['remove', kind, name], (conf) => conf.remove(kind, name));
  }

  join(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.batch.change(by, [`put ${user} in`, 'group', group], (conf) =>
      conf.join(group, user),
    );
  }

  leave(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.batch.change(by, [`take ${user} out of`, 'group', group], (conf) =>
      conf.leave(group, user),
    );
  }

  addKey(by: Ssh, user: string, _tag: string, key: string): Promise<Answer> {
    return this.batch.change(by, ['add the key of', 'user', user], (conf) =>
      conf.addKey(user, key),
    );
  }

  removeKey(by: Ssh, user: string): Promise<Answer> {
    return this.batch.change(by, ['remove the key of', 'user', user], (conf) =>
      conf.removeKey(user),
    );
  }

  fork(by: Ssh, repository: string, to: string): Promise<Answer> {
    return this.wild.fork(by, repository, to);
  }

  setRole(
    by: Ssh,
    repository: string,
    role: string,
    member: string,
    isGiven: boolean,
  ): Promise<Answer> {
    return ask(by, ['perms', repository, isGiven ? '+' : '-', role, member]);
  }

  async hasRole(by: Ssh, repository: string, role: string, member: string): Promise<boolean> {
    const { stdout } = await by.run(['perms', repository, '-l']);
    return stdout.split('\n').includes(`${role} ${member}`);
  }

  pointRef(by: Ssh, repository: string, ref: string, at: string): Promise<Answer> {
    return askIfEnabled(by, ['symbolic-ref', repository, ref, at]);
  }

  /** Users and groups come about only by `create`, which marks them. */
  mark(admin: Ssh, _kind: Kind, name: string): Promise<boolean> {
    return this.wild.mark(admin, name);
  }

  async labels(admin: Ssh): Promise<Labelled[]> {
    await this.checkSite(admin);
    const { seen = [] } = await this.batch.view(admin, (conf) => conf.labels());
    return [...seen, ...(await this.wild.seenBy(admin))];
  }

  command(): never {
    throw new Unchecked('they need a feature of Gitano (@gitano)');
  }

  creatorOf(repository: string, session: Session): Ssh | undefined {
    return this.wild.creatorOf(repository, session);
  }

  async reclaim(admin: Ssh, users: Map<string, NewLogin>): Promise<Labelled[]> {
    await Promise.all(
      [...users].map(([name, { publicKey }]) => this.addKey(admin, name, '', publicKey)),
    );
    const theirs = [];
    for (const [name, { ssh }] of users) theirs.push(...(await this.wild.createdBy(name, ssh)));
    return theirs;
  }

  private async filesOf(admin: Ssh): Promise<Files> {
    const { seen, said } = await this.batch.view(admin, ({ files }) => files);
    if (seen) return seen;
    const headline = 'You are not an administrator of this server: you cannot read gitolite-admin.';
    throw new Broken(quoting(headline, said));
  }
}
