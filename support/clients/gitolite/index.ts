import type { Files } from '../../../gitolite/conf';
import type { Reply } from '../../../process/child';
import { Broken, quoting, Unchecked } from '../../errors';
import { describeFailure } from '../../ssh/failures';
import { bothStreams, Ssh } from '../../ssh/ssh';
import type { Session } from '../../tasks/session';
import { GitoliteAdmin } from './admin';
import { driftObstacles } from './drift';
import { accountObstacles, enable, greeted, NOT_ENABLED, repositoryReadiness } from './readiness';
import { markFor } from '../mark';
import {
  countLines,
  listing,
  rightsIn,
  type Answer,
  type Kind,
  type Labelled,
  type Listing,
  type Login,
  type Probe,
  type Readiness,
  type Rights,
  type Server,
} from '../server';

const DENIED = /DENIED by|You are not authorised|you are not authorised to create/;
const NO_REPOSITORY =
  /autocreate denied|does not appear to be a git repository|invalid repo name|FATAL: '.*' (contains|ends with)/;
/** A line of `info`. One for a wild pattern has a third flag. */
const REPOSITORY = /^ ([R ] [W ])\t(\S+)$/gm;
/** With `-lc -ld`. A repository that is not wild has no creator. */
const DESCRIBED = /^ [R ] [W ]\t(\S+) *\t(\S+) *(?:\t(.*))?$/gm;
const DENIED_REF = /FATAL: \S+ (\S+) .* DENIED by/g;
/** Rules on paths say who may change what. Any other VREF judges the commit. */
const ON_CONTENTS = /^VREF\/(?!NAME(_NC)?\/)/;

/** To Gitolite, a user is a key. */
const keyOf = (kind: Kind, name: string): string | undefined =>
  kind === 'user' ? name : undefined;

/** Gitolite 3. Users and groups are edits of gitolite-admin, and repositories are wild ones. */
export class Gitolite implements Server {
  readonly adminRepository = 'gitolite-admin';
  readonly suitsWorkers = false;
  readonly batch: GitoliteAdmin;
  private readonly isPrivateCopy: boolean;
  private readonly creators = new Map<string, Ssh>();

  /** On a private copy, the site's own users and groups can be changed too. */
  constructor(scratch: string, { isPrivateCopy = false } = {}) {
    this.isPrivateCopy = isPrivateCopy;
    this.batch = new GitoliteAdmin(this, scratch, isPrivateCopy);
  }

  judge(reply: Reply, what: string): Answer {
    const said = bothStreams(reply);
    if (reply.status === 0) return { outcome: 'allowed', said };
    if (DENIED.test(said)) return { outcome: 'refused', said };
    if (NO_REPOSITORY.test(said)) return { outcome: 'absent', said };
    throw new Broken(describeFailure(what, reply, said));
  }

  refusedRef(said: string): boolean {
    // The sandbox says this of a VREF that it does not run.
    const why = /FATAL: (No verdict: .*)/.exec(said)?.[1];
    if (why) throw new Broken(why.trim());
    const refs = [...said.matchAll(DENIED_REF)].map(([, ref = '']) => ref);
    return refs.length > 0 && !refs.some((ref) => ON_CONTENTS.test(ref));
  }

  async checkSite(admin: Ssh): Promise<void> {
    if (!this.isPrivateCopy) await this.filesOf(admin);
  }

  async readiness(admin: Ssh, kinds: Kind[], probe: Probe): Promise<Readiness> {
    const [files, info] = await Promise.all([
      this.filesOf(admin),
      admin.run(['info'], '', countLines),
    ]);
    const needsAccounts = kinds.some((kind) => kind !== 'repository');
    const name = greeted(info.stdout);
    const [repositories, drift] = await Promise.all([
      kinds.includes('repository')
        ? repositoryReadiness(this, admin, info.stdout, probe)
        : undefined,
      needsAccounts && name
        ? driftObstacles(files, {
            ...probe,
            admin: name,
            adminRights: rightsIn(info.stdout, REPOSITORY),
            rightsOf: (user) => this.rightsOf(admin, user),
          })
        : [],
    ]);
    const obstacles = [
      NOT_ENABLED.test(info.stderr) ? [enable('info', 'to list repositories')] : [],
      repositories?.obstacles ?? [],
      needsAccounts ? accountObstacles(files) : [],
      drift,
    ];
    return { obstacles: obstacles.flat(), notes: repositories?.notes ?? [] };
  }

  async whoami(by: Ssh): Promise<Listing> {
    // The pattern matches no repository, which leaves only the greeting.
    const answer = await this.run(by, ['info', 'gitano-acl-no-repository']);
    return listing(answer, /^hello (\S+), this is/gm);
  }

  async list(by: Ssh, kind: Kind): Promise<Listing> {
    if (kind === 'repository') {
      const answer = await this.run(by, ['info'], countLines);
      const names = answer.outcome === 'allowed' ? rightsIn(answer.said, REPOSITORY).keys() : [];
      return { ...answer, names: [...names] };
    }
    const { seen = [], ...answer } = await this.batch.view(by, (checkout) =>
      checkout[`${kind}s`](),
    );
    return { ...answer, names: seen };
  }

  async rightsOf(admin: Ssh, user?: string): Promise<Rights> {
    if (!user) return rightsIn((await this.list(admin, 'repository')).said, REPOSITORY);
    const reply = await admin.run(['sudo', user, 'info'], '', countLines);
    if (reply.stdout.includes(`hello ${user},`)) return rightsIn(reply.stdout, REPOSITORY);
    const cure = "Add 'sudo' to the ENABLE list in .gitolite.rc.";
    throw new Broken(quoting(`Gitolite would not say what ${user} may do. ${cure}`, reply.stderr));
  }

  async exists(admin: Ssh, kind: Kind, name: string): Promise<boolean> {
    if (kind === 'repository') {
      // A wild repository may be hidden from all but its creator.
      const by = this.creatorOf(name, admin.session) ?? admin;
      const { said } = await this.run(by, ['info', name.replaceAll('+', '.')], countLines);
      if (/^hello /m.test(said)) return rightsIn(said, REPOSITORY).has(name);
      throw new Broken(quoting("The server's list of repositories cannot be read:", said));
    }
    const { outcome, names, said } = await this.list(admin, kind);
    if (outcome === 'allowed') return names.includes(name);
    throw new Broken(quoting(`The administrator cannot list the ${kind}s:`, said));
  }

  async members(by: Ssh, group: string): Promise<Listing> {
    const { seen = [], ...answer } = await this.batch.view(by, (conf) => conf.members(group));
    return { ...answer, names: seen };
  }

  async create(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    const mark = markFor(kind, name);
    if (kind !== 'repository')
      return this.batch.change(
        by,
        `add ${kind} ${name}`,
        (conf) => conf.create(kind, name, mark),
        keyOf(kind, name),
      );
    const answer = await this.run(by, ['create', name]);
    if (answer.outcome === 'refused') await this.checkCannotDeclare(by, answer);
    else if (by.name !== 'admin' && !this.isPrivateCopy) this.creators.set(name, by);
    return answer;
  }

  async remove(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    if (kind !== 'repository')
      return this.batch.change(
        by,
        `remove ${kind} ${name}`,
        (conf) => conf.remove(kind, name),
        keyOf(kind, name),
      );
    const unlocked = await this.run(by, ['D', 'unlock', name]);
    const answer =
      unlocked.outcome === 'allowed' ? await this.run(by, ['D', 'rm', name]) : unlocked;
    if (answer.outcome === 'allowed') this.creators.delete(name);
    return answer;
  }

  join(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.batch.change(by, `put ${user} in ${group}`, (conf) => conf.join(group, user));
  }

  leave(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.batch.change(by, `take ${user} out of ${group}`, (conf) => conf.leave(group, user));
  }

  addKey(by: Ssh, user: string, _tag: string, publicKey: string): Promise<Answer> {
    return this.batch.change(
      by,
      `add the key of ${user}`,
      (conf) => conf.addKey(user, publicKey),
      user,
    );
  }

  removeKey(by: Ssh, user: string): Promise<Answer> {
    return this.batch.change(by, `remove the key of ${user}`, (conf) => conf.removeKey(user), user);
  }

  /** Users and groups come about only by `create`, which marks them. */
  async mark(admin: Ssh, kind: Kind, name: string): Promise<boolean> {
    const by = this.creatorOf(name, admin.session) ?? admin;
    return (await by.run(['desc', name, ...markFor(kind, name).split(' ')])).status === 0;
  }

  async labels(admin: Ssh): Promise<Labelled[]> {
    await this.checkSite(admin);
    const { seen = [] } = await this.batch.view(admin, (checkout) => checkout.labels());
    return [...seen, ...(await this.wildRepositories(admin))];
  }

  command(): never {
    throw new Unchecked('they need a feature of Gitano (@gitano)');
  }

  creatorOf(repository: string, session: Session): Ssh | undefined {
    const creator = this.creators.get(repository);
    return creator && new Ssh(creator.name, creator.connection, session);
  }

  async reclaim(admin: Ssh, users: Map<string, Login>): Promise<Labelled[]> {
    await Promise.all(
      [...users].map(([name, login]) => this.addKey(admin, name, '', login.publicKey)),
    );
    const theirs = [];
    for (const [name, { ssh }] of users) {
      for (const found of await this.wildRepositories(ssh)) {
        if (found.creator !== name) continue;
        this.creators.set(found.name, ssh);
        theirs.push(found);
      }
    }
    return theirs;
  }

  private async filesOf(admin: Ssh): Promise<Files> {
    const { seen, said } = await this.batch.view(admin, ({ files }) => files);
    if (seen) return seen;
    const headline = 'You are not an administrator of this server: you cannot read gitolite-admin.';
    throw new Broken(quoting(headline, said));
  }

  /** The other way to create a repository is to name it in the conf, which could not be undone. */
  private async checkCannotDeclare(by: Ssh, refusal: Answer): Promise<void> {
    const { said } = await this.run(by, ['info', this.adminRepository], countLines);
    if (!rightsIn(said, REPOSITORY).get(this.adminRepository)?.write) return;
    const headline = `No wild pattern lets ${by.name} create this repository. But they may push to gitolite-admin, and could name it there, so this is no verdict.`;
    throw new Broken(quoting(headline, refusal.said));
  }

  private async wildRepositories(by: Ssh): Promise<Labelled[]> {
    const { said } = await this.run(by, ['info', '-lc', '-ld'], countLines);
    return [...said.matchAll(DESCRIBED)].map(([, name = '', creator = '', label = '']) => ({
      kind: 'repository',
      name,
      creator,
      label,
    }));
  }

  private async run(by: Ssh, words: string[], shown?: (stdout: string) => string): Promise<Answer> {
    return this.judge(await by.run(words, '', shown), `${by.name}'s command "${words.join(' ')}"`);
  }
}
