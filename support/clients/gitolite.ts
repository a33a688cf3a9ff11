import { Broken, quoting, Unchecked } from '../errors';
import { GitoliteAdmin, OWN_CONF } from './gitolite-admin';
import type { Reply } from '../../process/child';
import { readRefs } from './refs';
import {
  countLines,
  listing,
  rightsIn,
  type Rights,
  type Answer,
  type Kind,
  type Listing,
  type Server,
} from './server';
import { bothStreams, describeFailure, Ssh } from '../ssh/ssh';

const DENIED = /DENIED by|You are not authorised|you are not authorised to create/;
const NO_REPOSITORY =
  /autocreate denied|does not appear to be a git repository|invalid repo name|FATAL: '.*' (contains|ends with)/;
const REPOSITORY = /^ ([R ] [W ])(?: [C ])?\t(\S+)$/gm;
/** Gitolite has no list of users and no empty group, so our file records both with these. */
const USERS = 'gitano-acl-users';
const NOBODY = 'gitano-acl-nobody';

const line = (group: string, member: string): string => `@${group} = ${member}`;

/** Gitolite 3. Users and groups are edits of gitolite-admin, and repositories are wild ones. */
export class Gitolite implements Server {
  readonly adminRepository = 'gitolite-admin';
  readonly suitsWorkers = false;
  private readonly admin: GitoliteAdmin;
  /** Only its creator can remove a wild repository. */
  private readonly creators = new Map<string, Ssh>();

  constructor(scratch: string) {
    this.admin = new GitoliteAdmin(this, scratch);
  }

  judge(reply: Reply, what: string): Answer {
    const said = bothStreams(reply);
    if (reply.status === 0) return { outcome: 'allowed', said };
    if (DENIED.test(said)) return { outcome: 'refused', said };
    if (NO_REPOSITORY.test(said)) return { outcome: 'absent', said };
    throw new Broken(describeFailure(what, reply, said));
  }

  refusedRef(said: string): boolean {
    return /DENIED by/.test(said);
  }

  async checkSite(admin: Ssh, spare: () => Promise<string>): Promise<void> {
    const { seen, said } = await this.admin.view(admin, (checkout) => checkout.configuration());
    if (seen === undefined)
      throw new Broken(
        quoting(
          'You are not an administrator of this server: you cannot read gitolite-admin.',
          said,
        ),
      );
    const commands = (await admin.run(['help'])).stdout.split(/\s+/);
    const missing = ['create', 'D', 'info'].filter((command) => !commands.includes(command));
    const needs = missing.map((command) => `Add '${command}' to the ENABLE list in .gitolite.rc.`);
    if (!/^\s*include\s+["'](gitano-acl|\*)\.conf["']/m.test(seen))
      needs.push(`Add the line  include "${OWN_CONF}"  to conf/gitolite.conf.`);
    if (missing.length === 0) {
      const { outcome } = await readRefs(this, admin, await spare());
      if (outcome === 'allowed')
        needs.push(
          "Add 'no-auto-create' to the ENABLE list in .gitolite.rc, so that a clone creates nothing.",
        );
      if (outcome === 'refused')
        needs.push(
          'Give the administrator C and RW+ on a wild pattern in conf/gitolite.conf, such as  repo [a-z].*',
        );
    }
    if (needs.length > 0)
      throw new Broken(quoting('This Gitolite site must enable more for the suite:', ...needs));
  }

  async whoami(by: Ssh): Promise<Listing> {
    // The pattern matches no repository, which leaves only the greeting.
    return listing(
      await this.run(by, ['info', 'gitano-acl-no-repository']),
      /^hello (\S+), this is/gm,
    );
  }

  async list(by: Ssh, kind: Kind): Promise<Listing> {
    if (kind === 'repository') {
      const answer = await this.run(by, ['info'], countLines);
      const names = answer.outcome === 'allowed' ? rightsIn(answer.said, REPOSITORY).keys() : [];
      return { ...answer, names: [...names] };
    }
    const { seen = [], ...answer } = await this.admin.view(by, async (checkout) => {
      const text = await checkout.configuration();
      // A name that the site's rules mention is taken, even if it has no key or no members.
      if (kind === 'group') return [...text.matchAll(/@([\w.-]+)/g)].map(([, name = '']) => name);
      const named = [...text.matchAll(/=(.*)/g)].flatMap(([, right = '']) =>
        right.trim().split(/\s+/),
      );
      return [...(await checkout.keyHolders()), ...named];
    });
    return { ...answer, names: seen };
  }

  async rightsOf(admin: Ssh, user: string): Promise<Rights> {
    const reply = await admin.run(['sudo', user, 'info'], '', countLines);
    if (reply.stdout.includes(`hello ${user},`)) return rightsIn(reply.stdout, REPOSITORY);
    const cure = "Add 'sudo' to the ENABLE list in .gitolite.rc.";
    throw new Broken(quoting(`Gitolite would not say what ${user} may do. ${cure}`, reply.stderr));
  }

  async exists(admin: Ssh, kind: Kind, name: string): Promise<boolean> {
    const { names, said } = await this.list(admin, kind);
    if (names.length === 0)
      throw new Broken(quoting(`The administrator cannot list the ${kind}s:`, said));
    return names.includes(name);
  }

  async members(by: Ssh, group: string): Promise<Listing> {
    const { seen = [], ...answer } = await this.admin.view(by, ({ lines }) =>
      lines.filter((text) => text.startsWith(line(group, ''))),
    );
    return { ...answer, names: seen.map((text) => text.slice(line(group, '').length)) };
  }

  async create(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    if (kind !== 'repository')
      return this.addLine(by, kind === 'user' ? line(USERS, name) : line(name, NOBODY));
    const answer = await this.run(by, ['create', name]);
    if (answer.outcome === 'allowed') this.creators.set(name, by);
    return answer;
  }

  async remove(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    if (kind !== 'repository') {
      return this.admin.change(by, `remove ${kind} ${name}`, (checkout) => {
        checkout.lines = checkout.lines.filter(
          (text) =>
            !(kind === 'user' ? text.endsWith(` = ${name}`) : text.startsWith(line(name, ''))),
        );
        if (kind === 'user') checkout.setKey(name, undefined);
      });
    }
    const creator = by.name === 'admin' ? this.creators.get(name) : undefined;
    const owner = creator ? new Ssh(creator.name, creator.connection, by.session) : by;
    const unlocked = await this.run(owner, ['D', 'unlock', name]);
    return unlocked.outcome === 'allowed' ? this.run(owner, ['D', 'rm', name]) : unlocked;
  }

  join(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.addLine(by, line(group, user));
  }

  leave(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.admin.change(by, `take ${user} out of ${group}`, (checkout) => {
      checkout.lines = checkout.lines.filter((text) => text !== line(group, user));
    });
  }

  addKey(by: Ssh, user: string, _tag: string, publicKey: string): Promise<Answer> {
    return this.admin.change(by, `add the key of ${user}`, (checkout) =>
      checkout.setKey(user, publicKey),
    );
  }

  removeKey(by: Ssh, user: string): Promise<Answer> {
    return this.admin.change(by, `remove the key of ${user}`, (checkout) =>
      checkout.setKey(user, undefined),
    );
  }

  command(): never {
    throw new Unchecked('they need a feature of Gitano (@gitano)');
  }

  private addLine(by: Ssh, text: string): Promise<Answer> {
    return this.admin.change(by, text, (checkout) => {
      checkout.lines = [...new Set([...checkout.lines, text])];
    });
  }

  private async run(by: Ssh, words: string[], shown?: (stdout: string) => string): Promise<Answer> {
    return this.judge(await by.run(words, '', shown), `${by.name}'s command "${words.join(' ')}"`);
  }
}
